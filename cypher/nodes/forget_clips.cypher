// An account's bookmarks and playlists go with it, so that a later namesake does not get them.
MATCH (n:ClipList {owner: $owner})
DELETE n
