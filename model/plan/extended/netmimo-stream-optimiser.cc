// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-stream-optimiser.h"

#include "../../numerics/netmimo-scratch.h"

#include <numeric>
#include <utility>

namespace ns3::netmimo
{

namespace
{

/**
 * One user's search for its best SINR s, which takes the data power p = s (a + c / q). That is
 * exact for a single site, and a tangent at the last q for several.
 */
struct SinrSearch
{
    uint32_t user;
    int entry;            //!< Of s in the rate table
    int below;            //!< An entry that is too low
    int above;            //!< One that is too high
    double heard;         //!< As in SurrogateStream
    BySite fractions;     //!< The same
    double steady;        //!< a
    double pilotPerRoot;  //!< sqrt(c pi / kappa): the cheapest q over the root of s
    double erringPerRoot; //!< c over that
    double erringAtMost;  //!< c over the most pilot power
    double dataPrice;     //!< pi
    double pilotPrice;    //!< kappa
    double streamPrice;   //!< delta
    double weight;        //!< w, times the part of a block that carries data
    double others;        //!< o

    double GetDataPower(const RateTable::Entry& at) const
    {
        return at.sinr * steady + std::max(at.root * erringPerRoot, at.sinr * erringAtMost);
    }

    /**
     * The best s has dU / d log(s) = pi p. Take one of Newton's steps on the logarithm of their
     * ratio, which is about 2 (benefit - cost) / (benefit + cost), within the bracket.
     * \return whether another is needed
     */
    bool Step(const RateTable& table, double dataFraction)
    {
        const RateTable::Entry& at = table[entry];
        const double benefit = weight * at.slope;
        const double cost = dataPrice * GetDataPower(at) * (others + dataFraction * at.bits);
        const auto step =
            static_cast<int>(2 / RateTable::STEP * (benefit - cost) / (benefit + cost));
        // Branches would be mispredicted half of the time.
        const auto rises = static_cast<int>(benefit > cost);
        below += rises * (entry - below);
        above += (1 - rises) * (entry - above);
        // To stop at the first short step instead would cost 0.6% of the rates under real codes.
        const auto goesOn = static_cast<int>(above - below > 1);
        entry += goesOn * (std::min(std::max(entry + step, below + 1), above - 1) - entry);
        return goesOn != 0;
    }
};

/// Set up a search. \return whether the user can be reached
template <size_t Size>
bool
Prepare(const SurrogateContext& context,
        const StreamOffer& offer,
        uint32_t user,
        SinrSearch& search)
{
    const SurrogateCluster& cluster = offer.cluster;
    const SurrogateContext::UserState state = context.users[user];
    const double* gains = context.gains.GetRow(user);
    const double heard =
        1 + context.gains.GetInterference(user) + SumOverSites(offer.powers, gains);
    SurrogateCluster::Link link;
    cluster.Measure<Size>(gains, state.pilot, state.kept, heard, link);

    BySite& fractions = search.fractions;
    fractions = {};
    double pilotPrice = SumOverSites(offer.contaminationPrices, gains);
    double dataPrice = 0;
    double streamPrice = 0;
    // The manual's theta, by which log(N / A) falls with log(q), times N.
    double erringNoise = 0;
    const double perGain = 1 / link.gain;
    for (size_t b = 0; b < Size; ++b)
    {
        fractions[b] = cluster.arrayGains[b] * link.estimates[b] * perGain;
        pilotPrice -= offer.contaminationPrices[cluster.sites[b]] * gains[cluster.sites[b]];
        dataPrice += fractions[b] * offer.dataPrices[b];
        streamPrice += fractions[b] * offer.streamPrices[b];
        erringNoise +=
            link.errors[b] * (fractions[b] * link.noise + cluster.powers[b] * link.estimates[b]);
    }
    erringNoise = std::min(erringNoise, link.noise);
    const double erring = erringNoise * perGain * state.pilot;
    const double pilotPerRoot = std::sqrt(dataPrice * erring / std::max(pilotPrice, 1e-100));
    search.user = user;
    search.entry = state.entry;
    search.below = -1;
    search.above = RateTable::ENTRIES;
    search.heard = heard;
    search.steady = (link.noise - erringNoise) * perGain;
    search.pilotPerRoot = pilotPerRoot;
    search.erringPerRoot = erring / pilotPerRoot;
    search.erringAtMost = erring / context.pilotPower;
    search.dataPrice = dataPrice;
    search.pilotPrice = pilotPrice;
    search.streamPrice = streamPrice;
    search.weight = state.weight * offer.dataFraction;
    search.others = state.others;
    return dataPrice > 0 && link.gain > SurrogateCluster::LEAST_GAIN;
}

} // namespace

[[gnu::flatten]] void
OptimiseStreams(SurrogateContext& context,
                const StreamOffer& offer,
                const std::vector<uint32_t>& users,
                std::vector<SurrogateStream>& streams)
{
    // One user's steps wait for each other's divisions, so each step is taken for all in turn.
    thread_local Scratch<SinrSearch> searchMemory;
    thread_local Scratch<uint32_t> openMemory;
    thread_local Scratch<float> logMemory;
    SinrSearch* searches = searchMemory.Reserve(users.size());
    uint32_t* open = openMemory.Reserve(users.size());
    const double dataFraction = offer.dataFraction;
    const RateTable& table = context.table;

    size_t count = 0;
    offer.cluster.WithSize([&](auto size) {
        for (const uint32_t user : users)
        {
            count += Prepare<size()>(context, offer, user, searches[count]) ? 1 : 0;
        }
    });
    std::iota(open, open + count, 0);
    for (size_t left = count; left > 0;)
    {
        const size_t before = std::exchange(left, 0);
        for (size_t place = 0; place < before; ++place)
        {
            open[left] = open[place];
            left += searches[open[place]].Step(table, dataFraction) ? 1 : 0;
        }
    }

    Eigen::Map<Eigen::ArrayXf> logs(logMemory.Reserve(count), count);
    for (size_t index = 0; index < count; ++index)
    {
        const SinrSearch& search = searches[index];
        logs[index] = 1 + dataFraction * table[search.entry].bits / search.others;
    }
    logs = logs.log();
    streams.clear();
    for (size_t index = 0; index < count; ++index)
    {
        const SinrSearch& search = searches[index];
        const RateTable::Entry& at = table[search.entry];
        SurrogateContext::UserState& state = context.users[search.user];
        const double data = search.GetDataPower(at);
        const double pilot = std::min(search.pilotPerRoot * at.root, context.pilotPower);
        const double surplus = state.weight * logs[index] - search.dataPrice * data -
                               search.pilotPrice * pilot - search.streamPrice;
        state.pilot = pilot;
        state.entry = search.entry;
        if (surplus > 0)
        {
            streams.push_back({search.user,
                               data,
                               pilot,
                               search.fractions,
                               search.heard,
                               at.sinr,
                               dataFraction * at.bits,
                               0,
                               surplus});
        }
    }
}

} // namespace ns3::netmimo
