"""Every rule about dates and calendars."""
