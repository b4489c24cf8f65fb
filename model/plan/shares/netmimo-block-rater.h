// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_BLOCK_RATER_H
#define NETMIMO_BLOCK_RATER_H

#include "../../link/analysis/netmimo-deterministic-equivalent.h"
#include "../../link/analysis/netmimo-power-budget.h"
#include "../../link/engine/netmimo-link-sampler.h"
#include "../../link/estimation/netmimo-ageing.h"
#include "../../link/netmimo-fronthaul.h"

#include "ns3/netmimo-system-model.h"

namespace ns3::netmimo
{

/// What a plan expects of a block: its SINRs through the link's rate function, less the pilots.
/// They are the deterministic equivalent's on the paper's link, and a sample's on any other.
class BlockRater
{
  public:
    /// The part of its rate that a user out of reach is left with. Any candidate that reaches the
    /// user then beats this one, and a search still has a slope.
    static constexpr double OUT_OF_REACH = 1e-4;

    /// \return whether this many users make each sample dear, and its errors average out sooner
    static bool IsLarge(size_t users, const GainTable& gains)
    {
        constexpr size_t mostLinks = 1500;
        return users * gains.GetNSites() > mostLinks;
    }

    /// Each served user with its net bits per symbol, in the transmission's order.
    using Rates = std::vector<std::pair<uint32_t, double>>;

    /// \param system must outlive the rater \param samples false to take any link for the paper's
    explicit BlockRater(const SystemModel& system, bool samples = true)
        : m_system(system),
          m_samples(samples && system.engine),
          m_equivalent(system.antennas),
          m_budget(system.antennas),
          m_fronthaul(system.antennas, system.GetPeakBits())
    {
    }

    /// Turn down the clusters of any site whose mean power over these blocks exceeds its budget.
    void KeepWithinPowerBudget(std::vector<Transmission>& blocks, const GainTable& gains)
    {
        m_budget.Keep(blocks, CountBlocks(blocks), gains);
    }

    /// \return FronthaulLoad::GetUtilisation() of these blocks
    double GetFronthaul(const std::vector<Transmission>& blocks, const GainTable& gains)
    {
        return m_fronthaul.GetUtilisation(blocks, gains, m_system.slotBlocks);
    }

    /// \return what rates the link; null if that is the deterministic equivalent
    LinkSampler* GetSampler(const GainTable& gains, bool cellFree = false) const
    {
        return m_samples ? m_system.engine->GetSampler(gains, m_system.antennas, cellFree)
                         : nullptr;
    }

    /// Let the next blocks be of one round out of several, among which the looks are shared.
    void SetRound(uint32_t round, uint32_t rounds, bool large)
    {
        const uint32_t all = large ? ChannelStore::LOOKS / 2 : ChannelStore::LOOKS;
        m_looks = std::max(all / rounds, 2U);
        m_firstLook = round * m_looks;
    }

    /// Age a block's channels. \return its mean powers, outside interference included; valid until
    /// the next call
    const std::vector<SinrParts>& Predict(Transmission& block, const GainTable& gains)
    {
        if (m_system.onProgress)
        {
            m_system.onProgress();
        }
        Age(block, gains, m_system.blockLength);
        LinkSampler* sampler = GetSampler(gains, block.IsCellFree());
        m_parts = sampler != nullptr ? sampler->Sample(block, m_firstLook, m_looks)
                                     : m_equivalent.Evaluate(block, gains);
        for (SinrParts& parts : m_parts)
        {
            parts.interCluster += gains.GetInterference(parts.user);
        }
        return m_parts;
    }

    /// \return the net bits per symbol at this SINR on a block
    double GetNetBits(const Transmission& block, const GainTable& gains, double sinr) const
    {
        return (1 - 1.0 * block.CountPilotSymbols(gains.GetCarrier()) / m_system.blockLength) *
               m_system.bitsPerSymbol(sinr);
    }

    /// \return the rates on one block, once its channels have aged
    Rates Rate(Transmission block, const GainTable& gains)
    {
        Rates rates;
        for (const SinrParts& parts : Predict(block, gains))
        {
            const double sinr = parts.GetSinr();
            const double kept = sinr < m_system.leastSinr ? OUT_OF_REACH : 1;
            rates.emplace_back(parts.user, kept * GetNetBits(block, gains, sinr));
        }
        return rates;
    }

  private:
    const SystemModel& m_system;           //!< The network
    bool m_samples;                        //!< It asks the engine
    DeterministicEquivalent m_equivalent;  //!< Gives the SINRs
    PowerBudget m_budget;                  //!< Of the sites
    FronthaulLoad m_fronthaul;             //!< The same
    uint32_t m_firstLook{0};               //!< Of the next sample
    uint32_t m_looks{ChannelStore::LOOKS}; //!< Its size
    std::vector<SinrParts> m_parts;        //!< With the interference from outside
};

} // namespace ns3::netmimo

#endif // NETMIMO_BLOCK_RATER_H
