// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-turn-frame.h"

#include <cmath>
#include <utility>

namespace ns3::netmimo
{

TurnFrame::TurnFrame(const Service& service, const Plan& plan, double phase)
    : m_turns(service, plan.order, phase, plan.direction == Direction::UPLINK),
      m_pilotPower(plan.pilotPower),
      m_subbands(service.mode.scheme.frequencyReuse),
      m_wait(std::max(m_turns.GetLongestWait(), m_turns.GetRoundLength()))
{
    for (uint32_t user = 0; user < service.portions.size(); ++user)
    {
        if (service.portions[user].activity > 0)
        {
            m_members.push_back(user);
        }
    }
    m_backlogged.resize(m_members.size());
}

bool
TurnFrame::IsSteady(const std::vector<uint32_t>& demand, const GainTable& gains)
{
    bool steady = std::exchange(m_revision, gains.GetRevision()) == gains.GetRevision();
    for (size_t member = 0; member < m_members.size(); ++member)
    {
        const uint8_t backlogged = demand[m_members[member]] > 0 ? 1 : 0;
        steady &= std::exchange(m_backlogged[member], backlogged) == backlogged;
    }
    return steady;
}

double
TurnFrame::StartSlot(const std::vector<uint32_t>& demand,
                     const GainTable& gains,
                     uint32_t blocks,
                     uint32_t runs,
                     double dither)
{
    // Whole turns then give each user its part of a frame to within a quarter.
    constexpr double turnsOfRarest = 4;
    constexpr double leastRounds = 12;
    // The round robin is fair to about half a turn, and a frame multiplies that by its repeats.
    // These keep it within 2% of the rarest user's turns so far, and let it fade in a long run.
    constexpr double turnsPerRepeat = 24;
    constexpr double mostRepeats = 32;

    // Whole slots, as a run's power depends on the others in its slot.
    const double length =
        runs * std::ceil(m_subbands * std::max(turnsOfRarest * m_wait, leastRounds) / runs);
    if (length > MOST_RUNS || !IsSteady(demand, gains))
    {
        m_steadyBlocks = m_runsLeft = 0;
    }
    const double turns =
        m_steadyBlocks * std::min(runs, blocks) / blocks / m_subbands / std::max(m_wait, 2.0);
    m_steadyBlocks += blocks;
    if (const auto repeats = static_cast<uint64_t>(std::min(turns / turnsPerRepeat, mostRepeats));
        m_runsLeft == 0 && repeats > 1)
    {
        m_frame.resize(length);
        for (Transmission& run : m_frame)
        {
            run = m_turns.Next(demand, gains, m_pilotPower);
        }
        m_runsLeft = repeats * m_frame.size();
        m_dither = dither;
    }
    return m_runsLeft > 0 ? std::fmod(m_dither + m_runsLeft % m_frame.size() * M_SQRT2, 1) : dither;
}

Transmission
TurnFrame::Next(const std::vector<uint32_t>& demand, const GainTable& gains)
{
    if (m_runsLeft > 0 && !IsSteady(demand, gains))
    {
        m_steadyBlocks = m_runsLeft = 0;
    }
    return m_runsLeft > 0 ? m_frame[m_frame.size() - 1 - --m_runsLeft % m_frame.size()]
                          : m_turns.Next(demand, gains, m_pilotPower);
}

Transmission
TurnFrame::Resume(const std::vector<uint32_t>& demand, const GainTable& gains, double rest)
{
    m_steadyBlocks = m_runsLeft = 0;
    return m_turns.Resume(demand, gains, m_pilotPower, rest);
}

} // namespace ns3::netmimo
