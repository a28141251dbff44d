"""Warnings and errors as a Python user should read them.

The native half words each message once, for the command line. Every flag is also a keyword, so a message is
translated by pattern: `--rows clients` becomes `rows="clients"`.
"""

import inspect
import os
import re
import warnings

# The words that may follow a flag as its value. Any other word belongs to the sentence.
_CHOICES = {
    "rows": "sites|clients",
    "coordinates": "xy|latlon",
    "decimal": "point|comma",
    "capacities": "split|single",
    "format": "table|matrix|points|json|orlib|simple|pmed|tsplib",
    "objective": "cost|cover|sites|center",
}
# The flags that take no value, and those whose counterpart has another name.
_SPELLINGS = {
    "symmetric": "symmetric=True",
    "check": "check=True",
    "plain": "plain=True",
    "column": "columns=",
    "json": "to_json()",
    "output": "save()",
}
# The flags that are repeated with KEY=VALUE, and the keywords that take those pairs as a dictionary.
_DICTIONARIES = {"column": "columns", "layer": "layer"}

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_NUMBER = r"-?\d+(?:\.\d+)?"
_PAIR = rf"([a-z_.]+)=({_QUOTED}|[^\s,;)]*)"
_PAIRS = rf"--(?P<paired>{'|'.join(_DICTIONARIES)}) {_PAIR}(?: --(?P=paired) {_PAIR})*"
_CHOICE = "|".join(rf"(?<={flag} )(?:{words})\b" for flag, words in _CHOICES.items())
_FLAG = rf"--(?P<flag>[a-z]+(?:-[a-z]+)*)(?: (?P<value>{_QUOTED}|{_NUMBER}\b|[A-Z]+\b)| (?P<choice>{_CHOICE}))?"
# Quoted text comes from the user's data, and is matched only so that it stays as it is.
_PATTERN = re.compile(rf"{_QUOTED}|(?<![^\s(])(?:{_PAIRS}|{_FLAG})")


def _as_keyword(match: re.Match[str]) -> str:
    """What one match of the pattern becomes."""
    if match["paired"]:
        pairs = [f'"{key}": {_as_string(value)}' for key, value in re.findall(_PAIR, match[0])]
        return f"{_DICTIONARIES[match['paired']]}={{{', '.join(pairs)}}}"
    if match["flag"] is None:
        return match[0]
    if match["flag"] in _SPELLINGS:
        return match[0].replace(f"--{match['flag']}", _SPELLINGS[match["flag"]], 1)
    value = _as_string(match["choice"]) if match["choice"] else match["value"] or ""
    return f"{match['flag'].replace('-', '_')}={value}"


def _as_string(text: str) -> str:
    return text if text.startswith('"') else f'"{text}"'


def in_keywords(message: str) -> str:
    """The message with Python's keywords in place of the command line's flags."""
    return _PATTERN.sub(_as_keyword, message) if "--" in message else message


def warn(message: str) -> None:
    """Issues a `UserWarning` at the line of the user's code that called the package."""
    package = os.path.dirname(__file__)
    frame, level = inspect.currentframe(), 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
