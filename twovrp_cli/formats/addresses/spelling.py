"""The ways to write one name. Two names are the same if they share a key."""

import re
import unicodedata
from functools import lru_cache
from itertools import islice, product

from twovrp_cli.formats.tables.roles.words import plain

# Each short form with all that it may stand for, in English | German | French | Spanish and Portuguese | Dutch.
_SHORT_FORMS = """
    st=street,saint,sankt,sint,strasse rd=road ave=avenue,avenida av=avenue,avenida ln=lane
    dr=drive,doktor,doctor,docteur,doutor ct=court pl=place,platz,plaza,plein sq=square cl=close cres=crescent
    cr=crescent ter=terrace terr=terrace tce=terrace gdns=gardens gdn=garden gr=grove,grosse,grosser,grote grn=green
    pk=park pde=parade blvd=boulevard hwy=highway pkwy=parkway cir=circle trl=trail wy=way aly=alley mt=mount,mont
    ft=fort upr=upper lwr=lower gt=great n=north s=south,san,sao,santo e=east w=west nth=north sth=south ne=northeast
    nw=northwest se=southeast sw=southwest 1st=first 2nd=second 3rd=third 4th=fourth 5th=fifth 6th=sixth 7th=seventh
    8th=eighth 9th=ninth 10th=tenth 11th=eleventh 12th=twelfth
    | str=strasse,street,straat kl=kleine,kleiner prof=professor,professeur,profesor bgm=burgermeister v=von,van
    d=der,de,dem,dom
    | r=rue,rua bd=boulevard bld=boulevard boul=boulevard bvd=boulevard ch=chemin che=chemin chem=chemin imp=impasse
    all=allee rte=route fg=faubourg fbg=faubourg ste=sainte qu=quai crs=cours pass=passage gal=general gen=general
    mal=marechal pdt=president
    | c=calle cll=calle avda=avenida avd=avenida pza=plaza plza=plaza po=paseo pso=paseo ctra=carretera cra=carrera
    cno=camino rda=ronda gta=glorieta pje=pasaje trav=travesia,travessa tv=travessa sta=santa sto=santo gral=general
    pc=praca pca=praca lg=largo lgo=largo al=alameda estr=estrada est=estrada rod=rodovia eng=engenheiro
    pres=presidente
    | burg=burgemeester
"""
_LONG_FORMS = {
    short: longs.split(",") for short, _, longs in (pair.partition("=") for pair in _SHORT_FORMS.split() if "=" in pair)
}
# Where the kind of street ends a word, as in German, Dutch, Swedish, Danish and Finnish.
_ENDINGS = {"str": "strasse straat", "str.": "strasse straat", "pl.": "platz plein", "ln.": "laan", "w.": "weg"}
_ENDINGS |= {"g.": "gasse gatan gade gata", "v.": "vagen vej veien", "k.": "katu", "t.": "tie"}
_ENDING = re.compile(f"(.{{3,}}?)({'|'.join(map(re.escape, _ENDINGS))})")
_KINDS = "street road avenue lane drive court place square close crescent terrace gardens grove parade boulevard way"
_KINDS += " highway parkway circle trail alley mews row walk"
_ADDITIONS = "north south east west northeast northwest southeast southwest upper lower extension"
_BARE = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "\u0131": "i"})
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_MOST_KEYS = 400


def tidy(text: str) -> str:
    """In lower case, with plain dashes and single spaces. The end of a line is a comma."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("\u0307", "").replace("\n", ", ")
    return " ".join(re.sub("[\u2010-\u2015\u2212]", "-", text).split())


def words_of(text: str) -> list[str]:
    """Of tidy text, each with its full stop."""
    return re.findall(r"[^\W_]+\.?", text)


def bare(text: str) -> str:
    """Only the letters and digits of tidy text, without accents."""
    return "".join(filter(str.isalnum, text if text.isascii() else plain(text.translate(_BARE))))


@lru_cache(maxsize=10_000)
def keys_of(name: str) -> frozenset[str]:
    """Of tidy text: with `ä` as `a` and as `ae`, and with each short form as it stands and written out."""
    spellings = (product(*map(_forms, words_of(own))) for own in {name, name.translate(_SPELT_OUT)})
    return frozenset("".join(forms) for own in spellings for forms in islice(own, _MOST_KEYS)) - {""}


def _forms(word: str) -> list[str]:
    key, ended = bare(word), _ENDING.fullmatch(word)
    endings = [bare(ended[1]) + ending for ending in _ENDINGS[ended[2]].split()] if ended else []
    ordinal = re.findall("^([0-9]+)(?:st|nd|rd|th)$", key)  # as in `W 34 St`
    return [*_LONG_FORMS.get(key, ()), *endings, *ordinal, key]


def is_kind_of_street(word: str) -> bool:
    """Such as `Road`, which ends an English name."""
    return not set(_KINDS.split()).isdisjoint(_forms(word))


def may_lengthen_a_name(word: str) -> bool:
    """`Park Lane North` and `Park Lane Mews` are not Park Lane."""
    return is_kind_of_street(word) or not set(_ADDITIONS.split()).isdisjoint(_forms(word))
