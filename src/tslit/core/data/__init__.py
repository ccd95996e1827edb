"""Users' series, tables and regressors, checked and copied."""
