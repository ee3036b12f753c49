"""Reports, charts and sketches that know no Qt, and their writers for text formats and XLSX."""
