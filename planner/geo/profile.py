"""What decides which roads a vehicle may use, and what is assumed where the user does not say."""

from dataclasses import dataclass

MAX_VAN_TONNES = 3.5
"""Above this a vehicle is a heavy goods vehicle, OpenStreetMap's `hgv`."""
LIGHT_LORRY_TONNES = 7.5
LOG_TRUCK_TONNES = 40.0
"""For a log truck of which no weight at all is known."""

# Heights and widths, in metres.
LOG_TRUCK_HEIGHT = 4.0
LORRY_HEIGHT = 3.5
VAN_HEIGHT = 2.8
LORRY_WIDTH = 2.5
VAN_WIDTH = 2.0


@dataclass(frozen=True, order=True)
class Profile:
    """A vehicle as road signs see it. Its gross weight counts whether it is loaded or empty."""

    tonnes: float
    height: float
    is_lorry: bool = True
    is_forestry: bool = False

    @property
    def width(self) -> float:
        return LORRY_WIDTH if self.is_lorry else VAN_WIDTH

    @property
    def modes(self) -> tuple[str, ...]:
        """OpenStreetMap's transport modes that include it, from the most specific down."""
        by_use = ("forestry",) if self.is_forestry else ()
        by_size = ("hgv",) if self.is_lorry else ("goods", "motorcar")
        return (*by_use, *by_size, "motor_vehicle", "vehicle", "")


def goods_vehicle(tonnes: float | None = None, height: float | None = None) -> Profile:
    """A lorry or a van. With no weight it is a light lorry, so that lorry bans hold."""
    tonnes = tonnes or LIGHT_LORRY_TONNES
    is_lorry = tonnes > MAX_VAN_TONNES
    return Profile(tonnes, height or (LORRY_HEIGHT if is_lorry else VAN_HEIGHT), is_lorry)


def log_truck(tonnes: float | None = None, height: float | None = None) -> Profile:
    return Profile(tonnes or LOG_TRUCK_TONNES, height or LOG_TRUCK_HEIGHT, is_forestry=True)


def as_profile(vehicle: Profile | float) -> Profile:
    """A bare number is the gross weight of a goods vehicle, or 0 if that is not known."""
    return vehicle if isinstance(vehicle, Profile) else goods_vehicle(vehicle)


LIGHT_LORRY = goods_vehicle()
