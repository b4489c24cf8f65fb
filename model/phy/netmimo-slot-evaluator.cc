// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-slot-evaluator.h"

#include "../link/engine/netmimo-link-sampler.h"

#include <utility>

namespace ns3::netmimo
{

namespace
{

// Inlined, it would be left without registers.
[[gnu::noinline]] void
ListUses(const double* sinrs, size_t blocks, uint32_t symbols, BlockUse* uses)
{
    for (size_t block = 0; block < blocks; ++block)
    {
        uses[block] = {sinrs[block], symbols};
    }
}

} // namespace

LinkSampler*
SlotEvaluator::Foresee(const std::vector<Transmission>& transmissions, const GainTable& gains)
{
    LinkSampler* sampler = nullptr;
    std::vector<const Transmission*> sampled;
    for (const Transmission& run : transmissions)
    {
        if (LinkSampler* its = m_engine->GetSampler(gains, m_antennas, run.IsCellFree()))
        {
            sampler = its;
            sampled.push_back(&run);
        }
    }
    if (sampler != nullptr)
    {
        sampler->Foresee(sampled);
    }
    return sampler;
}

const std::vector<Grant>&
SlotEvaluator::Evaluate(const std::vector<Transmission>& transmissions,
                        const GainTable& gains,
                        double usableSymbols,
                        const Observer& observer)
{
    const Carrier& carrier = gains.GetCarrier();
    LinkSampler* sampler = m_predicts ? Foresee(transmissions, gains) : nullptr;
    SinrDigest next =
        m_engine->DigestAll(transmissions, gains, m_antennas, static_cast<bool>(observer));
    if (sampler != nullptr)
    {
        sampler->RunWithForeseen(0,
                                 [](BlockRunner&, size_t, size_t) {}); // If no block was simulated
    }
    m_grants.resize(gains.GetNUsers());
    m_filled.assign(m_grants.size(), 0);
    for (const Transmission& run : transmissions)
    {
        ForEachServed(run, [&](const ServedUser& served) { m_filled[served.user] += run.blocks; });
    }
    for (uint32_t user = 0; user < m_grants.size(); ++user)
    {
        // Its size hardly changes from slot to slot, so few entries are made anew.
        Grant& grant = m_grants[user];
        grant.blocks.resize(std::exchange(m_filled[user], 0));
        grant.predicted.clear();
        grant.user = user;
        grant.powers = {user};
        grant.sinrSum = grant.servedBlocks = 0;
    }
    for (const Transmission& run : transmissions)
    {
        // Pilots take their fraction of the usable symbols, and the last blocks any remainder.
        const auto symbols = static_cast<uint32_t>(
            (carrier.blockLength - run.CountPilotSymbols(carrier)) * usableSymbols * run.blocks /
                carrier.blockLength / carrier.blocksInTime +
            1e-9);
        const uint32_t each = symbols / run.blocks;
        const uint32_t shorter = run.blocks - symbols % run.blocks;
        const SinrParts* mean =
            m_predicts ? m_engine->Predict(run, gains, m_antennas).data() : nullptr;
        ForEachUser(run, [&](const ServedUser& first, uint32_t) {
            m_grants[first.user].servedBlocks += run.blocks;
        });
        ForEachServed(run, [&](const ServedUser& served) {
            Grant& grant = m_grants[served.user];
            if (m_predicts)
            {
                grant.predicted.push_back({mean++->GetSinr(), symbols});
            }
            BlockUse* uses = grant.blocks.data() + m_filled[served.user];
            m_filled[served.user] += run.blocks;
            ListUses(next.sinrs, shorter, each, uses);
            ListUses(next.sinrs + shorter, run.blocks - shorter, each + 1, uses + shorter);
            next.sinrs += run.blocks;
            grant.powers += next.sums->powers;
            grant.sinrSum += next.sums++->sinrs;
            for (uint32_t block = 0; observer && block < run.blocks; ++block)
            {
                observer(served.user, run.firstBlock + block, uses[block].symbols, *next.parts++);
            }
        });
    }
    return m_grants;
}

} // namespace ns3::netmimo
