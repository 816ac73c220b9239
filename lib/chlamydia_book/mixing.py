"""Who forms partnerships with whom."""

from chlamydia_book.arithmetic import Value


def mixing_probability(
    assortativity: Value, same_class: Value, offered_share: Value
) -> Value:
    """Chance ρ that a new partner comes from a given class.

    A share ε (`assortativity`) of partnerships stays within one's own class, and the rest
    follow `offered_share`, the class's share of all partnerships on offer. `same_class` is
    1 for one's own class and 0 for another.
    """
    return assortativity * same_class + (1 - assortativity) * offered_share
