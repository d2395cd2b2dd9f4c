"""A container as an XML record: Dublin Core, MODS and MARCXML."""
