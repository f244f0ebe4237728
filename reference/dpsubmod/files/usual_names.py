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
# From the surest to the vaguest: two columns, as (latitude, longitude), or one that holds both.
COORDINATES = (
    (LATITUDE, LONGITUDE),
    (_with_a_word(LATITUDE), _with_a_word(LONGITUDE)),
    ("geometry|geom|the geom|wkt|(?:geometry|geom|location|loc|coordinates) coordinates",),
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
# Words that often mean a person, or a thing that only one person has.
_OWNED = _either(
    "owner author household hh family account acct vehicle car taxi cab bike card badge session cookie "
    "advertiser email mail phone mobile imei imsi msisdn maid idfa ifa adid gaid aid ip login handle ssn mrn "
    "nhs passport plate license licence vin medallion courier worker staff emp tenant donor volunteer nurse "
    "applicant traveler traveller tourist pupil child consumer recipient beneficiary sender actor subj who "
    "usubj usuario cliente kunde kunden kundennummer nutzer benutzer utilisateur utente gebruiker 用户"
)
_SOMEONE = f"(?:{_PERSON}|{_ALSO_PERSON}|{_PERSON_WITH_AN_ID}|{_OWNED})"
# No list of people is complete, so any column of ids is in doubt unless it is known to be for something else.
_NOT_SOMEONE = _either(
    "trip ride journey order booking request event record row object feature point pickup dropoff delivery "
    "incident call case report complaint crash accident collision visit transaction sample observation obs "
    "response entry ticket job tweet post photo message checkin unique global station stop site store shop "
    "venue place location loc poi spot address building parcel zone area region district tract block cell "
    "grid geo osm city county state country route line road segment node vendor type category class group "
    "status code rate product item service batch source cluster"
)
PERHAPS_PERSON = (
    f"(?!user agent$|.*\\b(?:per|by|is) )(?:.* )?{_SOMEONE}"
    f"(?: ?(?:{_ID}|ids|num|name|address|token|index|idx|identifier|sk|[0-9]))?"
    f"|{_ID} (?:of )?{_SOMEONE}|(?:.* )?{_SOMEONE} ?id .*|[a-z]+ed by(?: user)?"
    f"|(?!(?:.* )?{_NOT_SOMEONE} [a-z]+$).+ (?:id|uuid|guid|identifier)"
    "|(?:first|last|full|sur) ?name|(?:anon[a-z]*|hashed|pseudo[a-z]*) ?id|pid|caid|uuid"
)

# Ratings must have a column of people, so there a name that ends like one will do, such as anonymous_user.
RATER = (*PERSON, f"(?!user agent$).* {_PERSON}")

_PEOPLE = _either(
    "population pop headcount people persons residents inhabitants households users customers riders "
    "patients passengers students employees visitors members clients individuals workers adults children "
    "respondents voters ridership enrollment ppl pax guests occupants attendees attendance footfall pupils "
    "seniors elderly families dwellings subscribers beneficiaries commuters einwohner einwohnerzahl personen "
    "bevölkerung habitants personnes habitantes personas población poblacion população popolazione inwoners"
)
_TALLY = _either("count counts cnt frequency freq weight weights wt wgt demand tally multiplicity")
_AMOUNT = _either(
    "total tot sum quantity qty size volume trips rides pickups visits orders cases calls incidents "
    "events jobs occurrences boardings hits votes births records anzahl cantidad effectif intensity"
)
# Beside a column of people, only the plainest names suggest that a row is several people.
PLAIN_COUNT = f"{_with_a_word(_PEOPLE)}|{_TALLY}|n"
COUNT = (
    _with_a_word(f"(?:n|num|tot|total)?(?:{_PEOPLE}|{_TALLY}|{_AMOUNT})")
    + f"|(?:trip|ride|visit|pickup|{_PERSON}|{_ALSO_PERSON})count|perwt|hhwt|pwgtp|expansion factor"
    + "|(?:n|num|number|nb|no of)(?: .*)?|value|amount"
)

_VALUE = _either("value rating score stars utility")
# An average rating is not the person's own, and in a column such as distance.value less is better.
_NOT_HER_VALUE = _either("avg average mean total cost distance duration time price risk penalty")
VALUE = (_VALUE, f"(?!.*{_NOT_HER_VALUE} ).* {_VALUE}")
# Without a column of values any other column might be one, unless it is called like this.
_LABEL = _either(
    "id uuid key code name title date datetime timestamp ts at on comment comments note notes text "
    "description category genre genres group tag tags city country gender sex email url"
)
NOT_A_VALUE = f"|(?:.* )?{_LABEL}|index|day|weekday|week|month|year|age|date time|time stamp|unnamed.*"

ITEM_WORD = _either("item product movie film book song element option candidate")
ITEM_CODE = _either("sku isbn asin ean upc")
ITEM_TITLE = f"(?:.* )?{ITEM_WORD} ?(?:name|title)|title"
ITEM = (
    f"{ITEM_WORD}(?: ?id)?",
    f"(?:.* )?{ITEM_WORD} ?{_ID}|{ITEM_CODE}",
    ITEM_TITLE,
    f"(?:.* )?{ITEM_WORD}(?: (?:[a-z]+ed|bought|chosen|choice|read|seen))?",
)

# Columns of the public tables.
NAME = ("name", f"{ITEM_WORD} ?name", _with_a_word("name"))
TITLE = (*NAME[:2], f"(?:{ITEM_WORD} ?)?title", NAME[2], ".* title")
VAGUE_TITLE = f"label|{ITEM_WORD}"
ITEM_ID = (f"{ITEM_WORD} ?{_ID}|{ITEM_CODE}", "id")
# The second form is for names such as appid, and leaves out ordinary words that end alike.
ANY_ID = f"(?:.* )?{_ID}|(?!.*(?:paid|valid|oid|rid|quid|olid|kid|bid)$)[a-z]+id|{ITEM_WORD}id|{ITEM_CODE}"
SITE = (*NAME, "site", "site id", "label", "id")
SITE_WORDS = _either("title facility station store place location address city town")
SITE_CODE = _with_a_word(_either("id code zip zipcode postcode"))
