from collections.abc import Collection

class FieldChoice:
    def __init__(
        self,
        keep_tags: bool | Collection[str],
        needed: Collection[str] = (),
        is_for_tag: bool = False,
    ) -> None: ...
