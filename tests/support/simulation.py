"""Plays a plan's day many times. It imports nothing of the product, and reads only JSON."""

import numpy as np

CLASS_WIDTH = 1.5
"""The largest mean size in a class, over the smallest."""


def played(rng, counts, sizes, days, uncertainty, spread):
    """The volume that reaches one shop on each day, parcel by parcel, from streams with these mean counts and sizes."""
    busy = rng.gamma(1 / uncertainty**2, uncertainty**2, days) if uncertainty else np.ones(days)
    arrivals = rng.poisson(busy * counts.sum())
    stream = np.searchsorted(np.cumsum(counts), rng.uniform(0, counts.sum(), arrivals.sum()))
    volumes = sizes[stream] * (rng.gamma(1 / spread**2, spread**2, len(stream)) if spread else 1)
    return np.diff(np.append(0, np.cumsum(volumes))[np.append(0, np.cumsum(arrivals))])


def played_by_size(rng, counts, sizes, days, uncertainty, spread):
    """As `played`, at a cost that does not grow with the parcels: those of about one size are drawn together.

    A sum of gamma volumes is gamma. Each class keeps the mean and the variance of the parcels that it stands for.
    """
    kept = counts * sizes > 0
    counts, sizes = counts[kept], sizes[kept]
    classes = np.unique(np.floor(np.log(sizes) / np.log(CLASS_WIDTH)), return_inverse=True)[1]
    count, volume, squares = (np.bincount(classes, counts * sizes**power) for power in (0, 1, 2))
    size = volume / count
    variance = np.maximum((1 + spread**2) * squares / count / size**2 - 1, 1e-20)
    busy = rng.gamma(1 / uncertainty**2, uncertainty**2, (days, 1)) if uncertainty else np.ones((days, 1))
    return rng.gamma(rng.poisson(busy * count) / variance, variance * size).sum(axis=1)


def _streams(body, result):
    """The shop, the parcels and the volume of each postcode and flow. Flows that share a shop keep their own sizes."""
    homes = {home["postcode"]: home for home in body["postcodes"]}
    for row in result["assignments"]:
        home = homes[row["postcode"]]
        if "parcels" in home:
            yield row["retailer_id"], home["parcels"], home["volume_m3"]
            continue
        for flow in ("2tna", "asia") if row["flow"] == "both" else (row["flow"],):
            yield row["retailer_id"], home[f"parcels_{flow}"], home[f"volume_{flow}_m3"]


def simulate(body, result, days=4000, seed=0):
    """Per shop, the share of days with overflow. Then the metres per parcel, with 20 km for each without a place."""
    rng, settings = np.random.default_rng(seed), result["settings"]
    shop_of, parcels, volume = map(np.array, zip(*_streams(body, result), strict=True))
    mean_size, chances, spilt = volume.sum() / parcels.sum(), [], 0.0
    for shop in result["retailers"]:
        own = (shop_of == shop["retailer_id"]) & (parcels > 0)
        counts = np.append(parcels[own], 0 if shop["closed"] else shop["reserved_m3"] / mean_size)
        sizes = np.append(volume[own] / parcels[own], mean_size)
        loads = played_by_size(
            rng, counts, sizes, days, settings["demand_uncertainty"], settings["parcel_volume_spread"]
        )
        excess = np.maximum(loads - settings["alpha"] * shop["capacity_m3"], 0)
        chances.append(np.mean(excess > 1e-7))
        spilt += excess.mean()
    return np.array(chances), result["summary"]["average_distance_m"] + 20_000 * spilt / volume.sum()
