"""The window's wording of counts, and of advice that names the command line's options."""

import re


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def without_options(warning: str, instead: str = "see File › Read this file differently") -> str:
    return re.sub(r"(give|see) --[\w-]+( [\w=]+)?", instead, warning)


def without_advice(text: str) -> str:
    """Less the sentences that name an option."""
    return " ".join(each for each in re.split(r"(?<=\.) ", text) if " --" not in each)
