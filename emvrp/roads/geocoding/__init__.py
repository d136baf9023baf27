"""Finding addresses in a map. `features`, `zones` and `indexing` make a `gazetteer`, in which `matching` looks."""
