"""Prints src/io/crs/systems.txt, from the database of the PROJ that pyproj has."""

import re
import warnings
from collections import Counter, defaultdict
from math import degrees

import pyproj
from pyproj.enums import PJType

#: The keys of a PROJ string that are kept as they are.
KEPT = re.compile(r"proj|zone|south|lat_\w+|lon_0|lonc|alpha|azi|k|[kxy]_0|axis")
KINDS = ["GEOGRAPHIC_2D", "GEOGRAPHIC_3D", "GEOCENTRIC", "PROJECTED", "COMPOUND"]
DATUMS = ["WGS84", "GGRS87", "NAD83", "NAD27", "OSGB36", "ire65", "nzgd49"]
DATUMS += ["potsdam", "carthage", "hermannskogel"]
#: Projections that PROJ has beside a more general one.
GENERAL = {"proj=utm": "proj=tmerc", "proj=somerc": "proj=omerc"}
WEB_MERCATOR = "proj=webmerc a=6378137"


def horizontal(crs):
    return crs.sub_crs_list[0] if crs.is_compound else crs


def settings(crs):
    try:
        return crs.to_dict()
    except pyproj.exceptions.CRSError:
        return {}


def definition(crs):
    """A short PROJ string, without what is the default."""
    given = settings(crs)
    if given.get("proj") == "merc" and given.get("b", given.get("R")) == 6378137:
        return WEB_MERCATOR
    words = {key: value for key, value in given.items() if KEPT.fullmatch(key) and value != 0}
    words.setdefault("proj", "longlat" if crs.is_geographic else "other")
    words["a"] = crs.ellipsoid.semi_major_metre
    if (meridian := crs.prime_meridian).longitude:
        words["pm"] = degrees(meridian.longitude * meridian.unit_conversion_factor)
    unit = crs.axis_info[0].unit_conversion_factor
    name, size = ("to_degree", degrees(unit)) if crs.is_geographic else ("to_meter", unit)
    if abs(size - 1) > 1e-9:
        words[name] = size
    spelled = {k: f"{v:.12g}" if isinstance(v, float) else v for k, v in words.items()}
    return " ".join(key if key == "south" else f"{key}={value}" for key, value in spelled.items())


def method_names(crs):
    """What WKT 1, Esri's WKT and WKT 2 call the projection."""
    for version in ("WKT1_GDAL", "WKT1_ESRI", "WKT2_2019"):
        try:
            found = re.search(r'(?:PROJECTION|METHOD)\["([^"]*)', crs.to_wkt(version))
        except pyproj.exceptions.CRSError:
            continue
        if found:
            yield re.sub("[^a-z0-9]", "", found[1].lower())


def main():
    warnings.simplefilter("ignore")
    codes = defaultdict(lambda: defaultdict(list))
    methods = defaultdict(Counter)
    seen = set()
    for authority in ("EPSG", "ESRI"):
        for kind in KINDS:
            for code in sorted(map(int, pyproj.get_codes(authority, PJType[kind + "_CRS"], True))):
                crs = horizontal(pyproj.CRS.from_authority(authority, code))
                if code in seen or crs.ellipsoid is None:
                    continue
                seen.add(code)
                text = definition(crs)
                datum = "" if text == WEB_MERCATOR else crs.datum.name.removesuffix(" ensemble")
                if text.startswith("proj=other"):
                    datum += crs.name
                codes[text][datum].append(code)
                for name in method_names(crs) if kind == "PROJECTED" else ():
                    method = text.split()[0]
                    methods[name][GENERAL.get(method, method)] += 1

    lines = defaultdict(list)
    for text, datums in codes.items():
        for group in datums.values():
            group.sort(key=lambda code: code not in (3857, 4326))
            lines[text].append("=".join(map(str, group)))
    for name, uses in methods.items():
        lines[uses.most_common(1)[0][0]].append(f"method.{name}")
    for projection in [text for text in lines if re.fullmatch(r"proj=\w+", text)]:
        lines[projection].append(projection.replace("=", "."))
    for name, shape in pyproj.get_ellps_map().items():
        lines[f"a={shape['a']:.12g}"].append(f"ellps.{name}")
    for name in DATUMS:
        radius = pyproj.CRS(f"+proj=longlat +datum={name}").ellipsoid.semi_major_metre
        lines[f"a={radius:.12g}"].append(f"datum.{name}")
    for name in pyproj.get_prime_meridians_map():
        meridian = pyproj.CRS(f"+proj=longlat +ellps=WGS84 +pm={name}").prime_meridian
        lines[f"pm={degrees(meridian.longitude * meridian.unit_conversion_factor):.12g}"].append(
            f"pm.{name}"
        )
    for unit in pyproj.get_units_map(category="linear").values():
        if unit.proj_short_name:
            lines[f"to_meter={unit.conv_factor:.12g}"].append(f"units.{unit.proj_short_name}")
    for text, keys in lines.items():
        print(f"{' '.join(keys)}: {text}".lower())


main()
