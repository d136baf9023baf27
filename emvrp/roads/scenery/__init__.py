"""The roads, water and town names of a map: kept in a `store`, and thinned out to a `view` that lies under a plan."""
