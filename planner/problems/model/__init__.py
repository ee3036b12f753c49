"""Integer models: variables, an objective and constraints in ordinary algebra."""
