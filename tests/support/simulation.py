"""Plays a plan's day many times, one parcel at a time. It imports nothing of the product, and reads only JSON."""

import numpy as np


def played(rng, counts, sizes, days, uncertainty, spread):
    """The volume that reaches one shop on each day, from streams with these mean counts and mean parcel sizes."""
    busy = rng.gamma(1 / uncertainty**2, uncertainty**2, days) if uncertainty else np.ones(days)
    arrivals = rng.poisson(busy * counts.sum())
    stream = np.searchsorted(np.cumsum(counts), rng.uniform(0, counts.sum(), arrivals.sum()))
    volumes = sizes[stream] * (rng.gamma(1 / spread**2, spread**2, len(stream)) if spread else 1)
    return np.diff(np.append(0, np.cumsum(volumes))[np.append(0, np.cumsum(arrivals))])


def _amounts(home, flow):
    if "parcels" in home:
        return home["parcels"], home["volume_m3"]
    flows = ("2tna", "asia") if flow == "both" else (flow,)
    return sum(home[f"parcels_{own}"] for own in flows), sum(home[f"volume_{own}_m3"] for own in flows)


def simulate(body, result, days=4000, seed=0):
    """Per shop, the share of days with overflow. Then the metres per parcel, with 20 km for each without a place."""
    rng, settings, homes = (
        np.random.default_rng(seed),
        result["settings"],
        {h["postcode"]: h for h in body["postcodes"]},
    )
    parcels, volume = np.array([_amounts(homes[row["postcode"]], row["flow"]) for row in result["assignments"]]).T
    shop_of = np.array([row["retailer_id"] for row in result["assignments"]])
    mean_size, chances, spilt = volume.sum() / parcels.sum(), [], 0.0
    for shop in result["retailers"]:
        own = (shop_of == shop["retailer_id"]) & (parcels > 0)
        counts = np.append(parcels[own], 0 if shop["closed"] else shop["reserved_m3"] / mean_size)
        sizes = np.append(volume[own] / parcels[own], mean_size)
        loads = played(rng, counts, sizes, days, settings["demand_uncertainty"], settings["parcel_volume_spread"])
        excess = np.maximum(loads - settings["alpha"] * shop["capacity_m3"], 0)
        chances.append(np.mean(excess > 1e-7))
        spilt += excess.mean()
    return np.array(chances), result["summary"]["average_distance_m"] + 20_000 * spilt / volume.sum()
