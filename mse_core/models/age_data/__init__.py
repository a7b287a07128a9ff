"""The catches and surveys by age that an assessor would have, from any OM with ages."""
