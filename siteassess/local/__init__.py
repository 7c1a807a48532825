"""The embedded servers, and the supervisor behind `siteassess up`."""
