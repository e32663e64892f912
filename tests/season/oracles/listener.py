"""The oracles that listen in one chat."""

from tests.season.chats import Operator
from tests.season.oracles.age import AgeOracle
from tests.season.oracles.confirming import ConfirmationOracle
from tests.season.oracles.coverage import CoverageOracle
from tests.season.oracles.faults import FaultOracle
from tests.season.oracles.form import FormOracle
from tests.season.oracles.limits import LimitOracle
from tests.season.oracles.marine import MarineOracle
from tests.season.oracles.nearby import NearbyOracle
from tests.season.oracles.office import OfficeOracle
from tests.season.oracles.office_confirming import OfficeConfirmationOracle
from tests.season.oracles.office_cyclones import OfficeCycloneOracle
from tests.season.oracles.operator import OperatorOracle
from tests.season.oracles.ports import PortOracle
from tests.season.oracles.shore import ShoreOracle
from tests.season.oracles.unknown_data import UnknownDataOracle
from tests.season.oracles.voyage import VoyageOracle
from tests.season.oracles.voyage_office import VoyageOfficeOracle


def oracles_for(chat, world):
    """By class, in the order to call them: one that keeps some of the chat's beliefs comes before their users."""
    if isinstance(chat, Operator):
        return {OperatorOracle: OperatorOracle(chat, world)}
    of_voyages = any(ship.route for ship in chat.ships)
    of_positions = chat.ships and not of_voyages
    wanted = {
        UnknownDataOracle: True,
        FaultOracle: True,
        ShoreOracle: chat.posts,
        MarineOracle: chat.posts,
        VoyageOracle: chat.route,
        PortOracle: chat.route and chat.between,
        VoyageOfficeOracle: of_voyages,
        OfficeOracle: of_positions,
        OfficeCycloneOracle: of_positions,
        OfficeConfirmationOracle: of_positions,
        ConfirmationOracle: chat.office,
        LimitOracle: True,
        NearbyOracle: chat.nearby,
        CoverageOracle: chat.position or of_positions,
        AgeOracle: chat.position or chat.ships or chat.route,
        FormOracle: True,
    }
    return {kind: kind(chat, world) for kind, is_wanted in wanted.items() if is_wanted}
