RULE_NAMES: tuple[str, ...]
