"""Positions, and rhumb-line sailing on the WGS84 ellipsoid."""

import math
from dataclasses import dataclass

from .angles import format_latitude, format_longitude, wrap_180
from .errors import require_range

EARTH_RADIUS_KM = 6378.137
EARTH_ECCENTRICITY2 = 6.69437999014e-3
NM_KM = 1.852


@dataclass(frozen=True, slots=True)
class Position:
    """A place. North and east are positive."""

    latitude_deg: float
    longitude_deg: float

    def __post_init__(self) -> None:
        require_range("The latitude", self.latitude_deg, -90, 90, "°")
        require_range("The longitude", self.longitude_deg, -180, 180, "°")

    def __str__(self) -> str:
        return f"{format_latitude(self.latitude_deg)}  {format_longitude(self.longitude_deg)}"


def zone_s_at(position: Position) -> int:
    """Zone time less UTC, in whole hours."""
    return 3600 * round(position.longitude_deg / 15)


def miles_per_degree(latitude_deg: float) -> tuple[float, float]:
    """Nautical miles in a degree of latitude, and of longitude (from the radii of curvature)."""
    latitude = math.radians(latitude_deg)
    w2 = 1 - EARTH_ECCENTRICITY2 * math.sin(latitude) ** 2
    prime_nm = math.radians(EARTH_RADIUS_KM / NM_KM) / math.sqrt(w2)
    return prime_nm * (1 - EARTH_ECCENTRICITY2) / w2, prime_nm * max(math.cos(latitude), 1e-6)


def sail(start: Position, course_deg: float, distance_nm: float) -> Position:
    """Where a rhumb line ends. A negative distance sails it backwards; it stops at a pole."""
    steps = 1 + int(abs(distance_nm) / 20)  # mid-latitude sailing is good to metres over 20 nm
    north_nm = distance_nm / steps * math.cos(math.radians(course_deg))
    east_nm = distance_nm / steps * math.sin(math.radians(course_deg))
    latitude_deg, longitude_deg = start.latitude_deg, start.longitude_deg
    for _ in range(steps):
        per_latitude, per_longitude = miles_per_degree(latitude_deg + north_nm / 120)
        latitude_deg = max(-90.0, min(90.0, latitude_deg + north_nm / per_latitude))
        longitude_deg += east_nm / per_longitude
    return Position(latitude_deg, wrap_180(longitude_deg))


def distance_nm(a: Position, b: Position) -> float:
    """Great-circle distance at 60 nm to the degree (haversine): within 0.5% of the ellipsoid's."""
    lat_a, lat_b = math.radians(a.latitude_deg), math.radians(b.latitude_deg)
    half_dlon = math.radians(b.longitude_deg - a.longitude_deg) / 2
    hav = math.sin((lat_b - lat_a) / 2) ** 2 + math.cos(lat_a) * math.cos(lat_b) * math.sin(half_dlon) ** 2
    return 120 * math.degrees(math.asin(min(1.0, math.sqrt(hav))))


def course_and_distance(start: Position, end: Position) -> tuple[float, float]:
    """The rhumb line between two places: degrees true and nautical miles. The inverse of `sail`."""
    dlat_deg = end.latitude_deg - start.latitude_deg
    steps = 1 + int(abs(dlat_deg) * 3)
    scales = [miles_per_degree(start.latitude_deg + dlat_deg * (k + 0.5) / steps) for k in range(steps)]
    per_latitude = sum(north for north, _ in scales) / steps
    per_longitude = per_latitude * steps / sum(north / east for north, east in scales)
    north_nm = dlat_deg * per_latitude
    east_nm = wrap_180(end.longitude_deg - start.longitude_deg) * per_longitude
    return math.degrees(math.atan2(east_nm, north_nm)) % 360, math.hypot(north_nm, east_nm)
