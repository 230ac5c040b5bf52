"""Reports as terminal tables, text formats and workbooks."""
