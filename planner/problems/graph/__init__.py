"""One graph, and the questions that can be asked of it. Each question has a folder."""
