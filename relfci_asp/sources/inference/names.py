"""What the name of a column suggests about its job."""

import re
from collections.abc import Iterable
from functools import lru_cache

_ID = {"id", "uuid", "guid", "pk", "fk"}
_NUMBERING = {"key", "code", "no", "nr", "num", "number", "ref"}
# Things that rows are grouped by, and whose bare name is a common name for their key.
_THINGS = {
    *("account", "animal", "child", "classroom", "client", "clinic", "cluster", "company", "customer"),
    *("employee", "firm", "hospital", "household", "individual", "item", "member", "participant", "patient"),
    *("person", "player", "product", "pupil", "respondent", "school", "shop", "site", "store", "student"),
    *("subj", "subject", "teacher", "team", "user", "village"),
}
_CATEGORIES = {
    *("category", "city", "code", "country", "county", "department", "dept", "district", "ethnicity"),
    *("industry", "occupation", "postcode", "race", "region", "religion", "sector", "type", "zip", "zipcode"),
}
# Words for the part that a row plays towards another row of its own kind.
_PEERS = {
    *("boss", "father", "followee", "follower", "friend", "manager", "mentor", "mgr", "mother", "parent"),
    *("referrer", "reply", "reports", "spouse", "supervisor"),
}
_ENDS = {"away", "dst", "from", "home", "receiver", "sender", "source", "src", "target", "to"}
# Words for what is written about a thing, and neither measures it nor makes a key.
_DESCRIPTIONS = {
    *("address", "comment", "description", "email", "fax", "notes", "password"),
    *("phone", "telephone", "url"),
}
_PERSONAL = {"family", "first", "full", "given", "last", "middle", "nick", "sur"}
_RANKS = {"place", "position", "rank", "ranking", "seniority"}
_PERIODS = {
    "date",
    "day",
    "hour",
    "month",
    "period",
    "quarter",
    "round",
    "season",
    "time",
    "wave",
    "week",
    "year",
    "yr",
}
_STEPS = {"days", "occasion", "session", "step", "t", "timestamp", "trial", "visit"}
_OTHER_TIMES = re.compile("birth|born|death|dob$|due$|end$|expir|modif|updat")
_MUTUAL = {
    *("coauthor", "colleague", "contact", "friend", "neighbor", "neighbour", "node", "other", "partner", "peer"),
    *("dst", "from", "one", "source", "src", "target", "to", "two", "vertex"),
}
_ONE_WAY = re.compile(
    "advi|call|cit[ae]|depend|email|flight|flow|follow|like|messag|nominat|own|parent|pay|refer|report|route|"
    "send|ship|transact|transfer|trip|trust|vot"
)
_WORD_IN_ID = re.compile(
    r"(.*(oid|aid|acid|lipid|humid|valid|solid|rapid|covid|fluid|liquid|grid|hybrid|aphid|squid|orchid|pyramid|plasmid)"
    r"|(max|min|top|open|high|low)?bid|kid|mid|lid)"
)
_ROW_NUMBER = re.compile(r"(?i)unnamed: ?\d+(\.\d+)?|row[ _.]?(names?|number|num|no|id)|level_0|__index_level_0__|#")


def words(name: str) -> list[str]:
    """`homeTeam2_ID` has the words home, team, 2 and id."""
    return list(_words(name))


@lru_cache(maxsize=4096)
def _words(name: str) -> tuple[str, ...]:
    found = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()) or [name]
    if (marked := re.fullmatch("(.+)id[a-z]", found[-1])) and marked[1] in _THINGS:  # schoolidk
        found[-1] = f"{marked[1]}id"
    for ending in ("id", "key"):
        if found[-1].endswith(ending) and (start := found[-1].removesuffix(ending)) in _THINGS | _PEERS | _PERIODS:
            found[-1:] = [start, ending]
    return tuple(found)


def squashed(name: str) -> str:
    return "".join(words(name))


def stem(name: str) -> list[str]:
    """The words that say what a key identifies."""
    found = words(name)
    return [word for word in found if word not in _ID | _NUMBERING and not word.isdecimal()]


def kind_of_thing(name: str) -> str:
    """`home_team_id` and `team2_id` both identify a team."""
    return "".join(word for word in stem(name) if word not in _ENDS | {"a", "b"}) or squashed(name)


def without_id(name: str) -> str:
    return re.sub(r"(?<=.)(?:[ _.-][Ii][Dd]|(?<=[a-z])I[Dd])$", "", name)


def is_id(name: str) -> bool:
    found = [word for word in words(name) if not word.isdecimal()]
    return bool(_ID.intersection(found[:1] + found[-1:]))


def ends_in_id(name: str) -> bool:
    """`distid`, but not `paid`."""
    return (last := words(name)[-1]).endswith("id") and not _WORD_IN_ID.fullmatch(last)


def is_numbering(name: str) -> bool:
    """`order_no`: an id, or perhaps a count."""
    return words(name)[-1] in _NUMBERING and squashed(name) not in ("no", "num", "number")


def is_thing(name: str) -> bool:
    """`account`, `account_to` or `user_a`, but not `item3`."""
    found = [word for word in words(name) if word not in _ENDS | _NUMBERING]
    is_lettered = len(found) == 2 and found[1] in ("a", "b") and found[0] != "item"
    return "".join(found[:1] if is_lettered else found) in _THINGS


def is_description(name: str) -> bool:
    """`phone` or `ship_address`."""
    found = [word for word in words(name) if not word.isdecimal() and word not in _NUMBERING]
    return is_personal_name(name) or (bool(found) and found[-1] in _DESCRIPTIONS)


def is_personal_name(name: str) -> bool:
    found = set(words(name))
    return bool(found & {"firstname", "lastname", "surname"} or ("name" in found and found & _PERSONAL))


def is_rank(name: str) -> bool:
    return words(name)[-1] in _RANKS


def is_period(name: str) -> bool:
    """`year`, `yearID` or `week_number`."""
    return bool(stem(name)) and stem(name)[-1] in _PERIODS


def is_step(name: str) -> bool:
    """`year`, `wave` or `visit_no`, but not `waiting_time` or `hours`."""
    found = stem(name)
    return len(found) == 1 and found[0] in _PERIODS | _STEPS


def is_no_time_of_row(name: str) -> bool:
    """A birth, an end or an update does not date a row."""
    return any(map(_OTHER_TIMES.match, words(name)))


def is_actor(name: str) -> bool:
    """Whether a name speaks of who acts, as `customer` does and `product` does not."""
    return any(word.removesuffix("s") in _THINGS - {"item", "product"} or word == "people" for word in words(name))


def say_no_direction(table: str, columns: Iterable[str], entity: str) -> bool:
    """Whether a link table's names leave open who points to whom, as `from` and `to` or `user1` and `user2` do."""
    left = (word for column in columns for word in stem(column) if len(word) > 1 and word not in _MUTUAL | _THINGS)
    is_one_way = any(_ONE_WAY.match(word) for word in words(table))
    return not is_one_way and all(is_named_after(word, entity) for word in left)


def is_category(name: str) -> bool:
    return words(name)[-1] in _CATEGORIES and words(name)[0] not in ("n", "num", "number", "count")


def is_peer(name: str) -> bool:
    """`manager_id`, `reports_to` or `friend`, but not `mother_age` or `is_manager`."""
    found = [word for word in stem(name) if word != "to"]
    return bool(_PEERS.intersection(found)) and (is_id(name) or len(found) == 1)


def is_end(name: str) -> bool:
    return bool(stem(name)) and _ENDS.issuperset(stem(name))


def is_row_number(name: str) -> bool:
    return bool(_ROW_NUMBER.fullmatch(name))


def is_named_after(column: str, table: str, with_prefix: bool = False) -> bool:
    """Whether the column is `user`, `user_id` or `UserID` for a table `users`; or `first_user_id`."""
    whole = [word for word in words(table) if word not in ("tbl", "dim", "table")] or words(table)
    name = "".join(whole)
    singulars = {name.removesuffix("s"), name.removesuffix("es"), re.sub("ies$", "y", name)}
    singulars |= {{"people": "person", "children": "child"}.get(name, name)}
    if squashed(column) in {f"{singular}id" for singular in singulars}:
        return True
    found = stem(column)
    if found == words(column) and len(singulars) > 1:
        singulars.remove(name)  # `orders` beside a table of orders counts them
    starts = range(len(found) if with_prefix else 1)
    return bool(found) and any("".join(found[start:]) in singulars for start in starts)
