"""One file that holds every record, restorable on either database and by any later release."""
