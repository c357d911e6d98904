"""The words of headings in each language, and what they stand for. Accents, case and punctuation make no difference."""

import re
import unicodedata
from functools import lru_cache

from twovrp_cli.formats.tables.cells import units

LONGEST = 100  # letters of a heading

# For each concept, its words in English | German | French | Spanish | Portuguese | Dutch. A word may have several.
CONCEPTS = {
    # Words that change no meaning.
    "small": "the of in at a per for and on | der die das des pro zu fur je | de du des le la les d l par pour au"
    " | de del el la los las en por para al | de do da dos das em na ao por para o e",
    "usual": "delivery deliver drop dropoff off visit total daily net gross est estimated required needed planned"
    " requested preferred average avg work sales 1 | liefer lieferung anlieferung besuch gesamt benotigte"
    " | livraison visite totale requis requises | entrega visita estimado estimada previsto prevista requerido"
    " requerida requeridos requeridas necesarias diaria | necessarias necessarios exigidas bruto",
    "can": "can may | kann darf | peut | puede | pode",
    "is": "is | ist | est | es | e",
    "not": "not no | nicht | pas | no | nao",
    "than": "than later earlier",
    # What names a row.
    "place": "stop stops customer customers cust client location loc node site place point address shop store outlet"
    " company account patient school farm city town destination recipient order job task shipment"
    " | kunde ort | client | cliente | cliente | klant",
    "address": "address city town | ort",
    "street": "street road postcode zip | adresse strasse stadt plz | adresse rue ville"
    " | direccion calle ciudad domicilio | endereco morada rua cidade cep",
    "subject": "| auftrag bestellung kunden stopp standort empfanger | commande arret lieu magasin destinataire"
    " | pedido parada clientes punto lugar ubicacion tienda paciente destinatario envio orden"
    " | encomenda paragem ponto local localizacao loja ordem",
    "id": "id",
    "number": "no nr num number",
    "code": "ref reference code",
    "n": "n",
    "numero": "| nummer kennung | numero | numero codigo cod referencia identificador clave | identificacao",
    "invoice": "invoice ticket",
    "name": "name names | name | nom | nombre | | naam",
    "title": "| bezeichnung | libelle | razon social | nome designacao razao",
    "type": "type kind role category layer | typ art | type categorie | tipo categoria | tipo categoria",
    "depot": "depot depots depo | depot | depot | deposito depositos | deposito",
    "base": "warehouse warehouses hub hubs base bases yard yards dc distribution origin start garage hq | lager"
    " betriebshof | entrepot entrepots | almacen almacenes bodega cedis origen | armazem armazens garagem origem",
    "home": "depot location place point base home | standort ort | lieu | deposito almacen lugar ubicacion punto"
    " | armazem garagem local ponto",
    # Where it is.
    "dwelling": "home house",
    "lat": "lat latitude | breite breitengrad | latitude | latitud | latitude",
    "lon": "lon lng long longitude | lange langengrad | longitude | longitud | longitude",
    "x": "x easting east",
    "y": "y northing north",
    "xy": "xy",
    "coordinates": "coord coords coordinate coordinates gps geo position pos geometry wkt | koordinate koordinaten"
    " | coordonnee coordonnees | coordenada coordenadas posicion | coordenada coordenadas posicao",
    "grid": "utm grid",
    "origin": "pickup pick up pu collect collection origin orig source src from start sender supplier restaurant"
    " | abholung abhol von start | depart origine enlevement | origen recogida recoleccion inicio inicial salida desde"
    " | origem coleta recolha partida saida embarque",
    "destination": "dropoff drop off delivery deliver destination dest dst to end finish recipient | ziel lieferung"
    " liefer nach ende | arrivee livraison fin | destino entrega llegada final hasta | chegada desembarque fim",
    # Loads.
    "load": "demand demands quantity qty weight volume load | menge gewicht bedarf | poids quantite qte"
    " | cantidad peso demanda | peso demanda",
    "cargo": "| ladung volumen | demande | carga volumen | carga quantidade qtd qtde",
    "burden": "| last | charge",
    "weight": "weight | gewicht | poids | peso | peso",
    "volume": "volume | volumen | volume | volumen | volume",
    "amount": "amount",
    "ordered": "to ordered delivered",
    "count": "count n",
    "passenger": "passenger pupil student seat",
    "pickup": "pickup pickups up collect collected collection return returns returned empties backhaul | abholung"
    " abholmenge retoure retouren leergut | collecte ramassage enlevement retours | recogida recogidas recoger"
    " recoleccion devolucion devoluciones | coleta coletas coletar recolha recolhas devolucao devolucoes",
    "pick": "pick",
    "deliver": "deliver delivered delivery | liefern lieferung | livrer livraison | entregar entrega",
    "to": "to | an nach | a | a en | em para",
    "items": "items | packstucke | objets | articulos | itens artigos",
    "wares": "goods | ware waren | marchandise marchandises | mercancia mercancias | mercadoria mercadorias",
    "capacity": "capacity | kapazitat | capacite | capacidad | capacidade lotacao",
    "payload": "payload | nutzlast zuladung | utile | util",
    "engine": "fuel battery engine kwh | akku batterie | carburant | combustible bateria | combustivel",
    "floor": "floor | ladeflache | plancher | piso suelo plataforma | piso assoalho",
    "size": "size | masse grosse | dimensions | tamano dimensiones medidas | tamanho dimensoes",
    # Times.
    "time": "time times date | zeit uhrzeit | heure temps | hora tiempo | hora tempo | tijd",
    "clock": "| uhrzeit | heure | hora horario | hora horario",
    "date": "date | datum | date | fecha | data",
    "hours": "hours hour hr hrs h | stunde stunden std zeiten | heures | horas | horas",
    "hourly": "hourly | stunden | heure horaire | hora horario | hora",
    "minutes": "min mins minute minutes | minuten | minute minutes | minuto minutos | minuto minutos",
    "window": "window windows tw slot timeslot frame | zeitfenster offnungszeiten | creneau creneaux fenetre plage"
    " horaire horaires | horario horarios ventana ventanas franja horaria | janela janelas | tijdvenster",
    "around": "arrival arrive appointment service business working access receiving collection allowed possible day"
    " | ankunft annahme | arrivee reception | llegada atencion recepcion servicio | chegada atendimento recebimento"
    " funcionamento servico",
    "from": "early from start starts begin begins after | von ab beginn anfang | debut apres"
    " | desde inicio inicial comienzo despues | inicio inicial depois apos",
    "leave": "departure | abfahrt | depart | salida | saida partida",
    "deadline": "late due deadline cut by before close | frist | limite | limite antes | prazo",
    "van": "| | | | | van",
    "until": "late to until till end ends finish due deadline cut by before close closes closing | bis ende"
    " schliesst schluss frist | fin jusqu avant ferme fermeture limite | hasta fin final cierre cierra limite antes"
    " | ate fim termino fechamento fecho encerramento prazo | tot",
    "before": "before earlier | vor | avant | antes",
    "after": "after later | nach | apres | despues | depois apos",
    "earliest": "earliest | fruhestens fruheste fruhester | | minima | minima",
    "latest": "latest | spatestens spateste spatester | | maxima | maxima",
    "soon": "| | tot | temprano temprana | cedo",
    "tardy": "| | tard | tarde tardia | tarde",
    "more": "| | plus | mas | mais",
    "open": "open opens opening ready available availability | offnet offnung bereit verfugbar | ouvre ouverture pret"
    " prete disponible | abre apertura listo lista disponibilidad | abertura pronto pronta disponivel",
    "service": "service svc unload unloading dwell handling duration stay | dauer standzeit entladezeit aufenthalt"
    " | duree dechargement | duracion descarga servicio atencion | duracao servico atendimento permanencia",
    "onsite": "stop site visit job task drop | stopp besuch | arret visite | parada visita | paragem",
    "customer": "customer",
    "estimated": "est estimated",
    "length": "length",
    "duration": "duration length | dauer | duree | duracion | duracao",
    "release": "release released | freigabe | disponibilite liberation | liberacion | liberacao",
    "setup": "setup | rustzeit parkzeit | preparation | preparacion | preparacao",
    "parking": "parking | parken | stationnement | aparcamiento estacionamiento | estacionamento",
    "day": "day days weekday weekdays | tage wochentag wochentage liefertag | jour jours | dia dias | dia dias",
    "daily": "daily | tag tages | journalier | diario | diario",
    "week": "week weekly | woche | semaine | semana semanales | semana semanais",
    "patterns": "pattern patterns | muster | schemas | patron patrones | padrao padroes",
    "visits": "visits | besuche | visites | visitas | visitas",
    "shift": "shift | schicht arbeitszeit | poste | turno jornada | turno jornada expediente",
    "working": "working work | arbeits | travail | trabajo laboral laborables | trabalho",
    "break": "break breaks lunch | pause pausen mittagspause | pause dejeuner | descanso descansos pausa pausas"
    " almuerzo comida | pausa intervalo almoco",
    "reload": "reload reloads | nachladen nachladungen | rechargement rechargements | recarga recargas recargar"
    " | recarregar recarregamento",
    "flexible": "flexible | flexibler flexibel | flexible | flexible | flexivel",
    "always": "always drives | immer fahrt | toujours roule | siempre circula conduce | sempre",
    # Costs and limits.
    "late": "late | verspatung verspatungs | retard | retraso atraso | atraso",
    "penalty": "penalty penalties | strafe strafkosten | penalite penalites | penalizacion penalizaciones multa"
    " | penalidade penalizacao multa",
    "prize": "prize | pramie | recompense | premio | premio",
    "priority": "priority | prioritat | priorite | prioridad | prioridade",
    "forward": "forward | vorwarts | aller | ida | ida",
    "backward": "backward | ruckwarts | inverse | vuelta | volta",
    "cost": "cost costs rate | kosten | cout couts | coste costes costo costos tarifa | custo custos",
    "price": "price | preis | prix | precio | preco",
    "fixed": "fixed | fix fixe | fixe | fijo | fixo",
    "money": "eur usd gbp cm kmh kph mph",
    "max": "max maximum limit | maximal maximale | maximale | maximo maxima limite | maximo maxima",
    "distance": "distance miles mile mi km kilometre kilometres kilometer | strecke distanz entfernung | distance"
    " | distancia kilometro kilometros | distancia quilometro quilometros",
    "range": "range | reichweite | autonomie | autonomia | autonomia",
    "stops": "stops drops orders customers visits tasks jobs | stopps kunden | arrets clients | paradas entregas"
    " clientes pedidos visitas | paragens",
    "trips": "trips | touren fahrten | tournees | viajes | viagens",
    "speed": "speed | geschwindigkeit | vitesse | velocidad | velocidade",
    "average": "average avg | durchschnitts | moyenne | media promedio | media",
    "skills": "skills skill | fahigkeiten qualifikation qualifikationen | competence competences"
    " | habilidad habilidades competencias | habilidade habilidades",
    "equipment": "equipment features | ausstattung | equipement | equipamiento | equipamento equipamentos",
    # Vehicles.
    "vehicle": "vehicle vehicles van vans truck trucks lorry | fahrzeug fahrzeuge lkw | vehicule vehicules camion"
    " camions camionnette | vehiculo vehiculos camiones furgoneta furgonetas | veiculo veiculos caminhao caminhoes"
    " camiao viatura viaturas carrinha carrinhas",
    "vehicles": "vehicles vans trucks lorries buses cars bikes fleet | fahrzeuge flotte fuhrpark | vehicules camions"
    " | vehiculos camiones furgonetas flota | veiculos caminhoes camioes viaturas carrinhas frota",
    "bus": "bus car",
    "rig": "tanker tankers minibus minibuses bike",
    "driver": "driver drivers",
    "crew": "carer carers nurse nurses engineer engineers technician technicians courier couriers rider riders crew"
    " crews team teams staff worker workers employee employees | fahrer techniker mitarbeiter | chauffeur chauffeurs"
    " livreur livreurs technicien techniciens | conductor conductores chofer choferes repartidor repartidores tecnico"
    " tecnicos | motorista motoristas entregador entregadores condutor condutores",
    "one": "unit | einheit | unite | unidad | unidade",
    "plate": "reg registration plate | kennzeichen | immatriculation | matricula placa | matricula placa",
    "route": "route trip tour zone region product | tour | tournee | ruta zona producto | rota produto",
    "allowed": "ids allowed assigned fixed only | erlaubte | autorises | permitido permitidos asignado | atribuido",
    "quantity": "count quantity qty | anzahl | quantite | cantidad | quantidade qtd",
    "how": "how many",
    "source": "origin | | origine | origen | origem",
    "target": "destination | ziel | destination | destino | destino",
    "back": "return | ruckkehr | retour | regreso llegada | retorno regresso chegada",
    # What tells a rule from a remark.
    "second": "second | zweite zweites | deuxieme | segunda segundo | segunda segundo",
    "third": "third | dritte drittes | troisieme | tercera tercero | terceira terceiro",
    "past": "actual last previous closed created updated modified ordered placed printed entered timestamp",
    "record": "created updated modified ordered placed printed entered timestamp",
    "rule": "frequency freq optional chilled refrigerated frozen cold hazmat urgent same together sequence"
    " | dringend gekuhlt reihenfolge | frequence | frecuencia urgente refrigerado congelado | frequencia",
    "must": "first last before after must only never | zuerst zuletzt muss nur | premier dernier avant apres doit"
    " uniquement | primero primera ultimo ultima antes despues debe solo | primeiro primeira depois deve apenas",
    "phone": "phone tel telephone mobile | telefon handy | portable | telefono movil | telefone celular telemovel",
    "contact": "email mail contact notes comments",
    "fact": "year age mileage odometer serial pin | baujahr | annee | ano | ano",
}
# Most words of two letters are no parts of longer ones: `lado` is not `la do`.
_SHORT_PARTS = "id no nr of in at on to by up tw kg lb km mi hr hh mm ss m3 ft pc ml dd"


def _by_word() -> dict[str, frozenset[str]]:
    listed = {concept: set(text.replace("|", " ").split()) for concept, text in CONCEPTS.items()}
    listed |= units.CONCEPTS
    found: dict[str, set[str]] = {}
    for concept, own in listed.items():
        for word in own:
            found.setdefault(word, set()).add(concept)
    return {word: frozenset(concepts) for word, concepts in found.items()}


_CONCEPTS_OF = _by_word()
_PARTS = {word for word in _CONCEPTS_OF if len(word) > 2} | set(_SHORT_PARTS.split())


def plain(text: str) -> str:
    """Without accents."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))


def heading_key(heading: str) -> str:
    """A heading without its accents, letter case, spaces and punctuation."""
    return "".join(filter(str.isalnum, plain(heading).casefold()))


def words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain(text[:LONGEST])).casefold().replace("#", " no ")
    return [part for word in re.findall(r"(?:m|ft)3|[^\W\d_]+|\d+", spaced) for part in _parts(word) or [word]]


@lru_cache(maxsize=1000)
def _parts(word: str) -> tuple[str, ...]:
    """The known words that were run together in this one, as in `weightkg`."""
    if word in _PARTS:
        return (word,)
    for cut in range(min(len(word) - 2, 16), 1, -1):
        if word[:cut] in _PARTS and (rest := _parts(word[cut:])):
            return (word[:cut], *rest)
    return ()


def concepts_of(word: str) -> frozenset[str]:
    return _CONCEPTS_OF.get(word, frozenset()) | ({"digit"} if word.isdigit() else set())


def concepts(text: str) -> set[str]:
    """Of all its words."""
    return {concept for word in words(text) for concept in concepts_of(word)}


def is_only(text: str, wanted: str) -> bool:
    """Whether it has words, and each stands for one of these concepts."""
    return bool(found := words(text)) and all(concepts_of(word) & set(wanted.split()) for word in found)
