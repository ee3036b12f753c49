"""What the names of classes, subjects and groups usually look like, as patterns for folded text."""

import re

YEAR_WORDS = ("year", "yr", "y", "grade", "form")
FORM_LETTER = "[A-Za-z]"
BREAKS = r"(\w+ )?(break|lunch(time)?|dinner|recess|interval|pause)( \w+)?"
LANGUAGES = (
    "french|spanish|german|italian|latin|greek|russian|polish|portuguese|dutch|swedish|norwegian|"
    "danish|finnish|welsh|irish|gaelic|mandarin|chinese|japanese|arabic|urdu|hindi|turkish|english"
)
SEXES = "boys?|girls?|male|female|men|women"
SUBJECTS = (
    rf"({LANGUAGES}|maths?|mathematics|algebra|geometry|statistics|science|biology|chemistry|"
    "physics|history|geography|arts?|music|drama|dance|pe|p\\.e\\.|sports?|games|swimming|physical|"
    "re|r\\.e\\.|religio\\w+|ethics|philosophy|computing|computer|ict|it|technology|design|dt|food|"
    "business|economics|civics|citizenship|pshe|social|psychology|sociology|literature|literacy|"
    r"numeracy|reading|writing|crafts?|languages?|media|health|assembly|tutor)\b.*"
)
CLASSES = (
    r"((year|yr|y|grade|gr|form|class|klasse|kl|p|s|k)\.? ?)?\d{1,2}"
    r"([ ./-]?[^\W\d_]{1,3}\d?|[./-]\d)?( .*)?|(reception|nursery|kindergarten|kg)\b.*|"
    r"[ivx]{1,4}[ .-][a-z]"
)


def year_in(text: str) -> str:
    """The 7 of "Year 7". Blank if the text is no year's name."""
    found = re.fullmatch(rf"({'|'.join(YEAR_WORDS)}) ?(\d{{1,2}})", text.strip(), re.IGNORECASE)
    return found[2] if found else ""
