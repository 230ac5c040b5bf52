"""The parts of an xlsx package, for both the reader and the annotator."""
