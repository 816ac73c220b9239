"""Worlds of individual people, from STIsim. `make worlds` runs this and stores its table.

The infection and the partnerships are STIsim's. The settings for young adults, and all the
testing, are ours. Nobody sets targeting here: it arises from who is tested.
"""

import itertools
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.locations import SOURCE
from chlamydia_book.worlds.design import AGES, SEXES, YEARS, plausible, testing

WORLDS, SEED = 15, 1
PEOPLE = 12_000
YOUNGEST, OLDEST = 14, 30  # whoever reaches the second starts again at the first
BURN_IN_YEARS = 8
SENSITIVITY, FALSE_POSITIVE = 0.95, 0.002
RECENT = RETEST_AFTER = 3  # months


def simulation(rng: np.random.Generator) -> Any:
    """A population of young adults with chlamydia and no testing, at its first month."""
    import starsim as ss
    import stisim as sti

    def at_all_ages(by_risk_group: list[Any]) -> dict[str, list[Any]]:
        return dict.fromkeys(["teens", "young", "adult"], by_risk_group)

    def lasting(*months: float) -> dict[str, list[Any]]:
        return at_all_ages([[ss.months(mean), ss.months(mean)] for mean in months])

    network = sti.MFNetwork(
        name="structuredsexual",  # the name by which the infection finds it
        debut_f=ss.lognorm_ex(17, 2),
        debut_m=ss.lognorm_ex(17, 2),
        prop_f0=0.6,
        prop_m0=0.6,
        prop_f2=0.06,
        prop_m2=0.08,
        f1_conc=0.2,
        f2_conc=3.0,
        m2_conc=3.0,
        age_diff_pars=at_all_ages([(1.5, 2)] * 3),
        stable_dur_pars=lasting(72, 18, 3),
        casual_dur_pars=lasting(36, 9, 2),
        p_mismatched_casual=[0.9, 0.7, 0.5],
        p_pair_form=ss.bernoulli(p=rng.uniform(0.7, 0.9)),
        match_method="kdtree_nn",
        condom_data=0.4,
    )
    care = rng.uniform(0.4, 1)  # against STIsim's own chances that symptoms lead to care
    infection = sti.Chlamydia(
        beta_m2f=rng.uniform(0.06, 0.085),
        p_symp_care=[care * chance for chance in sti.CTPars().p_symp_care],
        init_prev=ss.bernoulli(p=0.04),
        age_bins=None,
        sex_keys=None,
    )
    sim = ss.Sim(
        n_agents=PEOPLE,
        networks=network,
        diseases=infection,
        start=YEARS[0] - BURN_IN_YEARS,
        stop=YEARS[-1] + 2,
        dt=ss.months(1),
        use_aging=True,
        rand_seed=int(rng.integers(2**31)),
        verbose=0,
    ).init()
    sim.people.age[:] = rng.uniform(YOUNGEST, OLDEST, PEOPLE)
    return sim


class Clinics:
    """Care for symptoms, screening, the tracing of partners, and retesting."""

    def __init__(self, sim: Any, rng: np.random.Generator) -> None:
        self.sim, self.rng = sim, rng
        self.infection, self.network = sim.diseases[0], sim.networks[0]
        self.by_risk_group = rng.uniform(1, 1.8) ** self.network.risk_group.values
        self.by_new_partner = rng.uniform(1, 2.5)
        self.traced, self.retested = rng.uniform(0.1, 0.5), rng.uniform(0, 0.3)
        self.cure = rng.uniform(0.9, 0.98)
        self.due = np.full(PEOPLE, -1)  # the month of each person's next appointment

    def month(self, now: int, screening: Array) -> dict[str, Array]:
        """Test and treat, at this yearly rate of screening by sex. Says who did what."""
        edges, infection = self.network.edges, self.infection
        pairs = np.array([edges.p1, edges.p2])
        active, sex = np.asarray(self.network.over_debut), self.sim.people.female.values
        weight = self.by_risk_group * active
        weight[pairs[:, now - edges.ti_formed < RECENT]] *= self.by_new_partner
        usual = np.array([weight[sex == each].mean() for each in (False, True)])
        with_symptoms = infection.seeking_care.values.copy()
        screened = self._by_chance(weight * (screening / usual / 12)[sex.astype(int)])
        tested = with_symptoms | screened | (self.due == now)
        positive = np.where(infection.infectious.values, SENSITIVITY, FALSE_POSITIVE)
        diagnosed = tested & self._by_chance(positive)
        cured = diagnosed & infection.infected.values & self._by_chance(self.cure)
        infection.clear_infection(self.sim.people.auids[cured])

        self.due[diagnosed & self._by_chance(self.retested)] = now + RETEST_AFTER
        partners = pairs[::-1][diagnosed[pairs]]
        self.due[partners[self.rng.random(len(partners)) < self.traced]] = now + 1
        return {
            "active": active,
            "infected": infection.infected.values & active,
            "infections": infection.ti_exposed.values == now,
            "tests": tested,
            "diagnoses": diagnosed,
            "symptomatic_diagnoses": diagnosed & with_symptoms,
        }

    def replace_the_oldest(self) -> None:
        """Keep the population steady: they return as uninfected children with no partners."""
        people, edges = self.sim.people, self.network.edges
        leaving = people.age.values >= OLDEST
        people.age[people.auids[leaving]] -= OLDEST - YOUNGEST
        self.infection.clear_infection(people.auids[leaving])
        edges.dur[leaving[edges.p1] | leaving[edges.p2]] = 0
        self.due[leaving] = -1

    def _by_chance(self, chance: Any) -> Any:
        return self.rng.random(PEOPLE) < chance


def world(number: int) -> pd.DataFrame:
    """One world's rows, plausible or not."""
    rng = np.random.default_rng([SEED, number])
    screening, sim, months = testing(number, rng), simulation(rng), []
    clinics = Clinics(sim, rng)
    for now in range(12 * (BURN_IN_YEARS + len(YEARS))):
        year = now // 12 - BURN_IN_YEARS
        sim.run_one_step()
        events = clinics.month(now, screening[max(year, 0)])
        age, female = sim.people.age.values, sim.people.female.values
        for sex in SEXES if year >= 0 else ():
            counted = (age >= 15) & (age < 25) & (female == (sex == "women"))
            months.append(
                {"year": YEARS[year], "sex": sex, "people": counted.sum()}
                | {name: (who & counted).sum() for name, who in events.items()}
            )
        clinics.replace_the_oldest()
    sums = pd.DataFrame(months).groupby(["year", "sex"], as_index=False).sum()
    return sums[["year", "sex"]].assign(
        age_group=AGES,
        population=(sums["people"] / 12).round().astype(int),
        sexually_active=(sums["active"] / sums["people"]).round(4),
        **sums[["tests", "diagnoses", "symptomatic_diagnoses"]],
        prevalence=(sums["infected"] / sums["active"]).round(5),
        incidence=(12 * sums["infections"] / sums["active"]).round(5),
    )


def plausible_worlds() -> Iterator[pd.DataFrame]:
    """Worlds without end, each with a network of its own."""
    for number in itertools.count():
        rows = world(number)
        kept = plausible(rows["prevalence"], rows["diagnoses"] / rows["tests"])
        low, high = rows["prevalence"].agg(["min", "max"])
        verdict = "kept" if kept else "dropped"
        print(
            f"World {number + 1}: prevalence {low:.1%} to {high:.1%}, {verdict}", flush=True
        )
        if kept:
            rows.insert(0, "area", f"STIsim {number + 1:02}")
            yield rows


def main() -> None:
    """Write data/targeting/stisim.csv."""
    credit = (
        f"# Simulated by `make worlds`, with STIsim {version('stisim')} (MIT licence) and "
        f"Starsim {version('starsim')}.\n# The testing is ours. Prevalence and incidence are "
        "the truth, per sexually active person.\n"
    )
    table = pd.concat(itertools.islice(plausible_worlds(), WORLDS))
    path = SOURCE / "data" / "targeting" / "stisim.csv"
    path.write_text(
        credit + table.to_csv(index=False, lineterminator="\n"), encoding="utf-8"
    )
    print(f"Wrote {path}. Run `make store ONLY=targeting` to score the methods on it.")


if __name__ == "__main__":
    main()
