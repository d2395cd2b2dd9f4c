// The containers that are on any reserve list, each with its groups. No index holds the members of a list.
MATCH (c:Container)
WHERE c.reserve_groups IS NOT NULL AND c.changed IS NOT NULL
RETURN collect([c.id, c.reserve_groups])
