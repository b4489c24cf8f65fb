// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-bin-simulation.h"

#include "ns3/netmimo-config-error.h"

#include <boost/accumulators/accumulators.hpp>
#include <boost/accumulators/statistics/stats.hpp>
#include <boost/accumulators/statistics/variance.hpp>

namespace ns3::netmimo
{

SimulatedRate
SimulateBin(const BinModel& bin, uint32_t load, uint32_t blocks, LinkEngine& engine)
{
    namespace acc = boost::accumulators;
    const SystemModel& system = bin.GetSystem();
    const Mode& mode = bin.GetMode();
    mode.scheme.Check(system, load);
    if (blocks < 2)
    {
        Refuse("a standard error needs more than ", blocks, " block; use at least 2");
    }

    const GainTable gains = bin.GetGains((load + bin.GetNTurns() - 1) / bin.GetNTurns());
    const double dataFraction = 1 - 1.0 * mode.scheme.pilotReuse * load / system.blockLength;
    const double perCell = dataFraction / mode.scheme.frequencyReuse / mode.clusters.size();
    std::vector<std::vector<Transmission>> rotations;
    for (uint32_t turn = 0; turn < bin.GetNTurns(); ++turn)
    {
        rotations.push_back(bin.MakeTransmissions(load, turn));
    }

    acc::accumulator_set<double, acc::stats<acc::tag::variance>> samples;
    for (uint32_t block = 0; block < blocks; ++block)
    {
        double bits = 0;
        for (const auto& transmission : rotations[block % bin.GetNTurns()])
        {
            for (const auto& parts : engine.Evaluate(transmission, gains, system.antennas))
            {
                bits += system.bitsPerSymbol(parts.GetSinr());
            }
        }
        samples(bits * perCell);
    }
    return {acc::mean(samples), std::sqrt(acc::variance(samples) / (blocks - 1))};
}

} // namespace ns3::netmimo
