// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-replan-policy.h"

#include "../../plan/shares/netmimo-bins.h"

#include "ns3/log.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace ns3::netmimo
{

NS_LOG_COMPONENT_DEFINE("NetMimoReplanPolicy");

namespace
{

/// \return whether some site would need the whole slot to serve its users one after the other
bool
IsFull(const SlotContext& slot)
{
    std::map<uint32_t, uint64_t> demands;
    return std::any_of(slot.flows.begin(), slot.flows.end(), [&](const FlowState& flow) {
        return flow.demand > 0 &&
               (demands[slot.gains.FindStrongestSite(flow.user)] += flow.demand) >= slot.blocks;
    });
}

} // namespace

ReplanPolicy::ReplanPolicy(Time interval, double hysteresisDb)
    : m_interval(interval),
      m_hysteresisDb(hysteresisDb)
{
}

double
ReplanPolicy::MeasureDriftDb(const GainTable& gains, uint32_t user) const
{
    // Sites more than 10 dB below the strongest, or 40 dB below the noise, decide nothing.
    constexpr double strong = 0.1;
    constexpr double floor = 1e-4;

    double strongestNow = 0;
    double strongestThen = 0;
    for (uint32_t site = 0; site < gains.GetNSites(); ++site)
    {
        strongestNow = std::max(strongestNow, gains.Get(user, site));
        strongestThen = std::max(strongestThen, m_anchors.Get(user, site));
    }
    double least = 1;
    double most = 1;
    for (uint32_t site = 0; site < gains.GetNSites(); ++site)
    {
        const double now = gains.Get(user, site);
        const double then = m_anchors.Get(user, site);
        if (now >= strong * strongestNow || then >= strong * strongestThen)
        {
            const double ratio = (now / (1 + gains.GetInterference(user)) + floor) /
                                 (then / (1 + m_anchors.GetInterference(user)) + floor);
            least = std::min(least, ratio);
            most = std::max(most, ratio);
        }
    }
    // Ageing leaks power with the square of the Doppler shift, once that is large enough to matter.
    const double speedUp = (gains.GetDoppler(user) + HARMLESS_DOPPLER) /
                           (m_anchors.GetDoppler(user) + HARMLESS_DOPPLER);
    return std::max(10 * std::log10(most / least), std::abs(20 * std::log10(speedUp)));
}

void
ReplanPolicy::Anchor(const GainTable& gains)
{
    m_anchors.CopyPlaces(gains);
    for (uint32_t user = 0; user < gains.GetNUsers(); ++user)
    {
        if (m_driftsDb[user] > m_hysteresisDb)
        {
            for (uint32_t site = 0; site < gains.GetNSites(); ++site)
            {
                m_anchors.Set(user, site, gains.Get(user, site));
            }
            m_anchors.SetDoppler(user, gains.GetDoppler(user));
            m_anchors.SetInterference(user, gains.GetInterference(user));
            m_driftsDb[user] = 0;
        }
    }
}

bool
ReplanPolicy::IsDue(const SlotContext& slot)
{
    // Past either of these the old plan would waste blocks or lose packets, so nothing waits.
    constexpr double urgentChange = 0.25;
    constexpr double urgentExtraDriftDb = 6;

    const Time& now = slot.now;
    const GainTable& gains = slot.gains;
    const uint32_t users = gains.GetNUsers();
    if (m_planned.size() != users)
    {
        m_anchors = gains;
        m_planned.assign(users, false);
        m_hasDataUntil.resize(users, Time::Min());
        m_driftsDb.resize(users);
    }
    if (std::exchange(m_revision, gains.GetRevision()) != gains.GetRevision())
    {
        for (uint32_t user = 0; user < users; ++user)
        {
            m_driftsDb[user] = MeasureDriftDb(gains, user);
        }
    }

    const Time heldUntil = now + m_interval;
    for (const FlowState& flow : slot.flows)
    {
        m_hasDataUntil[flow.user] = flow.demand > 0 ? heldUntil : m_hasDataUntil[flow.user];
    }
    // Unless two slots in a row are full, shares hardly matter. Users who fall idle then stay in
    // the plan, which so comes to suit all and lasts.
    const bool contested = std::exchange(m_wasFull, IsFull(slot)) && m_wasFull;
    const auto counts = [&](uint32_t user) {
        return m_hasDataUntil[user] >= now || (!contested && m_planned[user]);
    };
    uint32_t planned = 0;
    uint32_t changed = 0;
    double driftDb = 0;
    for (const FlowState& flow : slot.flows)
    {
        planned += m_planned[flow.user] ? 1 : 0;
        changed += m_planned[flow.user] != counts(flow.user) ? 1 : 0;
        driftDb = std::max(driftDb, flow.demand > 0 ? m_driftsDb[flow.user] : 0);
    }
    constexpr int patience = 20; // Intervals, for users who come under light traffic
    const bool urgent = changed > (contested ? urgentChange : 1) * planned ||
                        driftDb > m_hysteresisDb + urgentExtraDriftDb;
    const bool due =
        !urgent && ((driftDb > m_hysteresisDb && now >= *m_plannedAt + m_interval) ||
                    (changed > 0 && now >= *m_plannedAt + m_interval * (contested ? 1 : patience)));
    if (!urgent && !due)
    {
        return false;
    }
    NS_LOG_INFO("a new plan is due, as " << changed << " users have come or gone, of " << planned
                                         << ", and the largest drift is " << driftDb << " dB");

    Anchor(gains);
    for (uint32_t user = 0; user < users; ++user)
    {
        m_planned[user] = counts(user);
    }
    m_plannedAt = now;
    return true;
}

} // namespace ns3::netmimo
