"""What a server lets go of between requests."""

from opusgraph.music.keys import parse_key
from opusgraph.schema.memory import clear_large_caches
from opusgraph.search.analysis.tokens import text_tokens


def test_a_large_cache_is_emptied_and_a_small_one_kept():
    tokens = [text_tokens(f"Canto {number}") for number in range(4_000)]
    parse_key("C major")
    assert text_tokens.cache_info().currsize >= 4_000
    clear_large_caches()
    assert text_tokens.cache_info().currsize == 0 < parse_key.cache_info().currsize
    assert text_tokens("Canto 7") == tokens[7]
