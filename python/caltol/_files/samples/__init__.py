"""From a table and its roles to the samples."""
