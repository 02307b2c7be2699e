"""The words of addresses in many languages, as ``words.words_of`` gives them: folded, in Latin letters."""


def _table(groups: str) -> dict[str, str]:
    """Each word of a group means the group's first. Commas part the groups."""
    return {word: group.split()[0] for group in groups.split(",") for word in group.split()}


def _words(text: str) -> set[str]:
    return set(text.split())


# Kinds of street. Languages share a group where they share an abbreviation, or where people translate.
KINDS = _table(
    """street st str strasse strase straat calle cl cll cle carrer rua rue via strada ulitsa ulica ulice ul
    vulitsya vul triq trq utca gade gata gatan katu jalan jl sokak sokagi sok kalea, avenue av ave avn aven
    avenida avda avd avinguda viale vle aleja aleje cadde caddesi cad, road rd carretera ctra crta carr
    estrada estr route rte shosse rodovia rod, boulevard blvd bd bld boul bulevar bulvar bulevardul, place
    pl plaza plz pza plza placa praca pca pc piazza pzza platz plein plac ploshchad square sq pjazza
    misrah, drive dr drv, lane ln, court ct crt, circle cir, terrace ter terr, crescent cres, close, way wy
    weg vej vei vagen, parkway pkwy pky, highway hwy, trail trl, gardens gdns, alley aly allee alameda,
    pike, loop, paseo pso passeig passeio, pasaje pje psje passage passatge, camino cmno cami caminho
    chemin chem, travessa tv trav travesia trva, callejon cjon beco vicolo sqaq gasse impasse imp, largo
    lgo, corso cso, rambla, ronda, glorieta, carrera cra, calzada calcada, quai kade ufer, laan, gracht,
    damm, urbanizacion urb urbanizacao, lugar, prospekt prosp pr, pereulok per, proezd, naberezhnaya nab,
    tupik"""
)
ORDINARY_KIND = "street"
# Kinds that are written as the end of the name, as in Hauptstraße and Kerkstraat.
JOINED_KINDS = (
    *("strasse", "strase", "straat", "str", "gasse", "platz", "plein", "allee", "laan", "gracht", "damm"),
    *("ufer", "weg", "gatan", "vagen", "gade", "vej", "katu"),
)
# Too short to be sure of: each stands for a kind only as a name's first word.
FIRST_KINDS = {"c": "street", "r": "street", "v": "street", "p": "paseo", "po": "paseo", "al": "alley"}
# Kinds that follow the name, and so end it.
ENGLISH_KINDS = _words(
    "street st road rd avenue ave drive dr lane ln court ct boulevard blvd place pl way terrace circle"
)
# Each is a kind only after the name: Main St, but St Mary; Oak Dr, but Dr Fleming.
LAST_KINDS = {"st", "dr", "ter"}

DIRECTIONS = _table(
    "n north, s south so, e east, w west, ne northeast, nw northwest, se southeast, sw southwest"
)

PARTICLES = _words(
    """de del dels la las los el els y i e da das do dos du des le les l d di della delle dello dei degli
    the of and der den dem van von il ir is it ix iz id in ic ta tal tas tat tar tad tax taz tan"""
)

SAINTS = _table("st saint sainte ste san sant santa santo sao sankt sta sto s")
# People often leave these out.
TITLES = _table(
    """dr doctor doctora doutor doutora docteur doktor dott dottor dra dtor doct, prof professor profesor
    profesora professora professeur, gen general gral generala generale, don dom dona dna dun, sir, ing
    ingeniero engenheiro eng, pres presidente president pdte pte, cel coronel colonel col, cap capitan
    capitao captain capt, tte teniente tenente ten, cmte comandante cdte, mal marechal marshala, alm
    almirante, sen senador, gov governador gobernador, padre pe, alcalde, obispo, pintor, poeta, maestro
    mtro, arq arquitecto, ak akademika akad, mons monsenhor monsignor"""
)
SHORT_FORMS = SAINTS | _table(
    """mt mount, ft fort, ntra nuestra nossa nsa, sra senora senhora, fco francisco, hnos hermanos, bol
    bolshaya bolshoy, mal malaya malyy, jr junior"""
)

_COUNTING = (
    """first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth
    fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth""",
    """uno dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce quince dieciseis
    diecisiete dieciocho diecinueve veinte veintiuno veintidos veintitres veinticuatro veinticinco
    veintiseis veintisiete veintiocho veintinueve treinta""",
    """primeiro dois tres quatro cinco seis sete oito nove dez onze doze treze quatorze quinze dezesseis
    dezessete dezoito dezenove vinte""",
    "premier deux trois quatre cinq six sept huit neuf dix",
    "primero",
    "primo",
)
_TENS = (
    "twenty thirty forty fifty sixty seventy eighty ninety",
    "twentieth thirtieth fortieth fiftieth sixtieth seventieth eightieth ninetieth",
    "vinte trinta",
)
NUMBER_WORDS = {word: value for words in _COUNTING for value, word in enumerate(words.split(), 1)}
NUMBER_WORDS |= {word: 10 * value for words in _TENS for value, word in enumerate(words.split(), 2)}

# What may stand before a house number.
NUMBER_MARKS = {"#", "n", "no", "nr", "nro", "num", "numero", "number", "d", "dom", "vl", "civico"}
# What may follow it, and tells apart the buildings of one number.
NUMBER_PARTS = _table("k korp korpus, s c str stroenie, bis, ter")
NO_NUMBER = "sn"
# What begins the part of an address that is inside a building, or names the building.
UNITS = _words(
    """# apt apartment apto apartamento appt app ap flat unit suite ste floor fl room rm bldg building
    block blk level piso planta puerta pta bajo bajos atico entresuelo izq izda izqda izquierda dcha dcho
    der derecha esc escalera portal bloque local nave oficina edificio edif ed andar esq esquerdo dto
    direito frente fundos sala loja casa bloco conj cj etage bat batiment og eg dg stock whg wohnung top
    int interno scala piano kv kvartira of ofis etazh podezd pom"""
)
# What may stand before a town or postcode, and adds nothing.
FILLERS = {"g", "gorod", "cp", "cep", "zip", "plz", NO_NUMBER}
