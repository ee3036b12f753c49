"""What the names of classes, subjects and groups usually look like, as patterns for folded text."""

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
