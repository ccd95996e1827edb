"""What every fitted model of a series shares: its data, its verbs and its saved form."""
