"""The Ray back end: a driver that hands out chunk numbers to long-lived workers."""
