"""The words by which people head the parts of a table, in the languages most often met."""

import re
import unicodedata
from enum import IntEnum


class Match(IntEnum):
    NONE = 0
    AMONG_OTHERS = 1  # "Supply at the plant", but also "Supply depot 3".
    ALONE = 2  # "Supply", "Total supply (t)".


def _fold(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_WORD = re.compile(r"[^\W_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
_LONGEST_HEADING = 120
_FILLERS = frozenset(["total", "max", "name", "id", "unit", "units", "per", "of", "in", "t", "kg"])


def words(text: str) -> list[str]:
    """The words of a heading, without case, accents or what stands in brackets."""
    if len(text) > _LONGEST_HEADING:
        return []
    return _WORD.findall(_fold(_CAMEL_HUMP.sub(" ", _ASIDE.sub(" ", text))))


class Term:
    """The words for one thing. A final `*` stands for any ending."""

    def __init__(self, spellings: str) -> None:
        folded = _fold(spellings).split()
        self._whole = frozenset(word for word in folded if not word.endswith("*"))
        self._stems = tuple(word[:-1] for word in folded if word.endswith("*"))

    def _has(self, word: str) -> bool:
        return word in self._whole or word.startswith(self._stems)

    def match(self, heading: list[str]) -> Match:
        if not any(map(self._has, heading)):
            return Match.NONE
        alone = all(self._has(word) or word in _FILLERS for word in heading)
        return Match.ALONE if alone else Match.AMONG_OTHERS


SUPPLY = Term(
    "supply supplies capacity capacities availab* stock stocks inventory production output ai "
    "запас* мощност* предложение наличие ресурс* пропозиція angebot* vorrat kapazität* bestand "
    "offre offres disponib* capacité* oferta* suministro capacidad* offerta capacità aanbod "
    "voorraad podaż zapas* nabídka kapacita pakkumine varu varud tarjonta utbud arz kapasite "
    "προσφορά 供应* 供给* 供給* 产量 產量 공급*"
)
DEMAND = Term(
    "demand demands requirement* required need needs order orders bj "
    "потребност* спрос заявк* потреб потреба потреби попит bedarf* nachfrage demande* besoin* "
    "demanda* procura domanda richiesta fabbisogno vraag popyt zapotrzebowanie poptávka "
    "požadav* nõudlus vajadus kysyntä efterfrågan talep ζήτηση 需求* 需要* 销量 銷量 수요*"
)
TOTAL = Term(
    "total totals totale totaal sum sums summe gesamt suma somme итого всего 合计 合計 합계"
)
SOURCE = Term(
    "source sources from origin origins src supplier plant factory depot warehouse mill "
    "откуда поставщик отправитель источник склад von quelle origine départ origen origem 产地"
)
DESTINATION = Term(
    "destination destinations to dest dst target sink customer client consumer market store shop "
    "куда потребитель получатель назначение магазин nach ziel kunde vers arrivée destino "
    "destinazione 销地"
)
COST = Term(
    "cost costs price rate tariff freight profit стоимость цена тариф затраты прибыль kosten "
    "preis coût prix costo coste custo precio koszt 运价 运费"
)
TIME = Term("time times duration hours minutes days время zeit dauer temps durée tiempo tempo")
DISTANCE = Term("distance km miles расстояние entfernung distancia distanza")
CAPACITY = Term("capacity cap limit upper maximum max")
LOWER = Term("lower minimum min")
USAGE = Term("usage")
LATITUDE = Term("lat latitude широта")
LONGITUDE = Term("lon lng long longitude долгота")
X = Term("x")
Y = Term("y")
