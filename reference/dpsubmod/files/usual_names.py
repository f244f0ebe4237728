"""What a column must be called to be found without being named, and which unread columns leave a doubt.

Each pattern is for a whole name as lower-case words, such as "user id" for userId. In a sequence of
patterns, the first that fits a column decides.
"""


def _either(words: str) -> str:
    return f"(?:{'|'.join(words.split())})"


def _with_a_word(pattern: str) -> str:
    return rf"(?:.* )?{pattern}(?: .*)?"


_ID = _either("id uuid guid key hash code ref no nr number")

LATITUDE, LONGITUDE = _either("lat latitude"), _either("lon lng long longitude")
FLATTENED_GEOJSON = "(?:geometry|geom|location|loc|coordinates) coordinates"
# From the surest to the vaguest: two columns, as (latitude, longitude), or one that holds both.
COORDINATES = (
    (LATITUDE, LONGITUDE),
    (_with_a_word(LATITUDE), _with_a_word(LONGITUDE)),
    (f"geometry|geom|the geom|wkt|{FLATTENED_GEOJSON}",),
    (f"coord(?:inate)?s?|geo ?location|geo ?point(?: 2 d)?|{LATITUDE} ?{LONGITUDE}|{LONGITUDE} ?{LATITUDE}",),
    ("geometry coordinates 1", "geometry coordinates 0"),
    ("location|point|position|centroid|georeference|geocoded column",),
    (
        "(?:point |coord |geometry )?y(?: ?coord(?:inate)?)?",
        "(?:point |coord |geometry )?x(?: ?coord(?:inate)?)?",
    ),
    (f".* {_either('geometry geom wkt coordinates coords location point position centroid')}",),
)

_PERSON = _either("person user customer member respondent voter patient student agent")
_ALSO_PERSON = _either(
    "rider passenger driver client participant employee visitor individual reviewer rater viewer listener "
    "player buyer shopper caller cust usr"
)
# Alone, these could as well head a column of yes and no, or of kinds.
_PERSON_WITH_AN_ID = _either("subscriber resident subject citizen guest commuter device")
PERSON = (
    f"(?:{_PERSON}|{_ALSO_PERSON})(?: ?id)?|uid",
    f"(?!passenger n)(?:.* )?(?:{_PERSON}|{_ALSO_PERSON}|{_PERSON_WITH_AN_ID}) ?{_ID}",
    f"(?:.* )?(?:{_PERSON}|{_ALSO_PERSON}|screen) ?name",
)
# Things that are often one person's, and names that only end like a person.
_OWNED = _either(
    "owner author household family account vehicle car taxi cab bike card badge session cookie "
    "advertiser email mail phone mobile imei imsi msisdn maid idfa ip login ssn medallion courier worker who"
)
PERHAPS_PERSON = (
    f"(?!user agent$|.*(?:per|by|is) )(?:.* )?(?:{_PERSON}|{_ALSO_PERSON}|{_PERSON_WITH_AN_ID}|{_OWNED})"
    f"(?: ?(?:{_ID}|num|name|address|token|index|idx|identifier))?|{_ID} (?:{_PERSON}|{_ALSO_PERSON})"
    "|(?:first|last|full|sur) ?name|(?:anon[a-z]*|hashed|pseudo[a-z]*) ?id|pid|caid|uuid"
)

# Ratings must have a column of people, so there a name that ends like one will do, such as anonymous_user.
RATER = (*PERSON, f"(?!user agent$).* {_PERSON}")

_PEOPLE = _either(
    "population pop headcount people persons residents inhabitants households users customers riders "
    "patients passengers students employees visitors members clients individuals workers adults children "
    "respondents voters ridership enrollment einwohner bevölkerung habitants habitantes población"
)
_TALLY = _either("count counts cnt frequency freq weight weights wt wgt demand")
_AMOUNT = _either(
    "total tot sum quantity qty size volume trips rides pickups visits orders cases calls incidents "
    "events jobs occurrences boardings hits votes anzahl intensity"
)
# Beside a column of people, only the plainest names suggest that a row is several people.
PLAIN_COUNT = f"{_with_a_word(_PEOPLE)}|{_TALLY}|n"
COUNT = (
    _with_a_word(f"(?:{_PEOPLE}|{_TALLY}|{_AMOUNT}|totpop)")
    + "|(?:n|num|number|nb|no of)(?: .*)?|value|amount"
)

_VALUE = _either("value rating score stars utility")
VALUE = (_VALUE, f"(?!.*{_either('avg average mean total')} ).* {_VALUE}")
# Without a column of values any other column might be one, unless it is called like this.
_LABEL = _either(
    "id uuid key code name title date datetime timestamp ts at on comment comments note notes text "
    "description category genre genres group tag tags city country gender sex email url index"
)
NOT_A_VALUE = f"|(?:.* )?{_LABEL}|day|weekday|week|month|year|age|date time|time stamp|unnamed.*"

_ITEM = _either("item product movie film book song element option candidate")
ITEM_CODE = _either("sku isbn asin ean upc")
ITEM = (
    f"{_ITEM}(?: ?id)?",
    f"(?:.* )?{_ITEM} ?{_ID}|{ITEM_CODE}",
    f"(?:.* )?{_ITEM} ?(?:name|title)|title",
    f"(?:.* )?{_ITEM}(?: (?:[a-z]+ed|bought|chosen|choice|read|seen))?",
)

# Columns of the public tables.
NAME = ("name", f"{_ITEM} ?name", _with_a_word("name"))
TITLE = (*NAME, f"(?:{_ITEM} ?)?title")
VAGUE_TITLE = f"label|{_ITEM}"
ITEM_ID = (f"{_ITEM} ?{_ID}|{ITEM_CODE}", "id")
ANY_ID = f"(?:.* )?{_ID}|{_ITEM}id|{ITEM_CODE}"
SITE = ("site", "site id", "label", "id")
SITE_WORDS = _either("title facility station store place location address city town")
SITE_CODE = _with_a_word(_either("id code zip zipcode postcode"))
