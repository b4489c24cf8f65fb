// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-mixed-mode-scheduler.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(MixedModeScheduler);

std::vector<Transmission>
MixedModeScheduler::DoScheduleSlot(const SlotContext& slot)
{
    m_due.Load(slot);
    return SlotScheduler::DoScheduleSlot(slot);
}

void
MixedModeScheduler::DoSetPlan()
{
    const Plan& plan = GetPlan();
    m_fairQueue = StartTimeFairQueue(plan.services.size() + plan.extendedModes.size());
    m_claims.assign(plan.users.size(), {});
    m_turns.clear();
    m_dueTurns.clear();
    m_fronthaulLoads.clear();
    m_age = 0;
    m_budget.antennas = plan.antennas;
    for (const Service& service : plan.services)
    {
        m_fairQueue.Delay(m_turns.size(), m_phase, service.share);
        m_fronthaulLoads.push_back(service.fronthaul);
        for (uint32_t user = 0; user < plan.users.size(); ++user)
        {
            if (const Portion& portion = service.portions[user]; portion.activity > 0)
            {
                m_claims[user].push_back({m_turns.size(), portion.claim, portion.fallbackClaim});
            }
        }
        m_turns.emplace_back(service, plan, m_phase);
    }
    size_t index = plan.services.size();
    for (const ExtendedMode& mode : plan.extendedModes)
    {
        // Most have less than a block per slot, so their first turns are scattered.
        m_fairQueue.Delay(index, std::fmod(m_phase + index * M_SQRT2, 1), mode.share);
        m_fronthaulLoads.push_back(mode.fronthaul);
        size_t stream = 0;
        ForEachServed(mode.transmission, [&](const ServedUser& served) {
            m_claims.at(served.user).push_back({index, mode.claims.at(stream++), 0});
        });
        ++index;
    }
    // Steps of an irrational size spread the starts evenly, however often plans change.
    m_phase = std::fmod(m_phase + M_SQRT2, 1);
}

std::vector<Transmission>
MixedModeScheduler::DoSchedule(std::vector<uint32_t> demand,
                               uint32_t blocks,
                               const GainTable& gains)
{
    const Plan& plan = GetPlan();
    m_lastDemand.resize(demand.size());
    m_modesRest = false;
    for (size_t user = 0; user < demand.size(); ++user)
    {
        m_lastDemand[user] = plan.users[user].covered ? 0 : std::exchange(demand[user], 0);
        m_modesRest = m_modesRest || (demand[user] > 0 && plan.users[user].rate == 0 &&
                                      !plan.extendedModes.empty());
    }
    // Runs start short, so that they stay small against the life of any plan or simulation.
    // Under correlated fading each run has covariances to invert, so they start at half their
    // length.
    constexpr double slotsToWholeRun = 200;
    constexpr double whole = 1.0 / DeficitRoundRobin::MOST_RUNS_PER_SLOT;
    ++m_age;
    const double least = !plan.services.empty() && plan.services.front().overlap ? whole / 2 : 0;
    const auto shortestRun = static_cast<uint32_t>(
        std::max(blocks * std::clamp(m_age / slotsToWholeRun, least, whole), 1.0));
    m_slot.assign(m_turns.size() + 1, {});
    m_nextBlock = 0;
    m_fronthaul.Start({plan.antennas, plan.peakBits}, gains, blocks);
    const uint32_t spare = Serve(std::move(demand), blocks, shortestRun, gains);
    const uint32_t idle = Serve(m_lastDemand, spare, shortestRun, gains);

    // The dispatcher cuts what is too much, as when other users come than were planned for.
    constexpr double recovery = 0.99;
    m_fronthaulExcess =
        std::clamp(m_fronthaulExcess * std::max(1 - m_fronthaul.GetRoom() / blocks, recovery),
                   1.0,
                   10.0);

    std::vector<Transmission> transmissions;
    bool lent = false;
    for (size_t service = 0; service < m_slot.size(); ++service)
    {
        // Each service keeps the budget by itself, with its part of the idle blocks. One with too
        // few blocks to spread over its subbands borrows from the whole slot.
        auto& ofService = m_slot[service];
        const uint64_t own = CountBlocks(ofService);
        const uint64_t subbands =
            service < m_turns.size() ? plan.services[service].mode.scheme.frequencyReuse : 1;
        const uint64_t rounded =
            own < 4 * subbands ? (own + subbands - 1) / subbands * subbands : own;
        lent = lent || rounded > own;
        const double budget = 1.0 * rounded * blocks / std::max(blocks - idle, 1U);
        m_budget.Keep(ofService, budget, gains);
        std::move(ofService.begin(), ofService.end(), std::back_inserter(transmissions));
    }
    if (lent)
    {
        m_budget.Keep(transmissions, blocks, gains);
    }
    if (m_keepsPlaces)
    {
        std::sort(transmissions.begin(), transmissions.end(), [](const auto& a, const auto& b) {
            return a.firstBlock < b.firstBlock;
        });
    }
    return transmissions;
}

const Transmission&
MixedModeScheduler::Add(size_t service, Transmission run, std::vector<uint32_t>& demand)
{
    Book(m_slot[service].emplace_back(std::move(run)), demand);
    return m_slot[service].back();
}

uint32_t
MixedModeScheduler::Serve(std::vector<uint32_t> demand,
                          uint32_t blocks,
                          uint32_t shortestRun,
                          const GainTable& gains)
{
    m_backlogs.assign(m_turns.size() + GetPlan().extendedModes.size(), {});
    for (uint32_t user = 0; user < demand.size(); ++user)
    {
        if (demand[user] > 0)
        {
            Count(user, 1);
        }
    }
    for (size_t service = 0; service < m_backlogs.size(); ++service)
    {
        m_fairQueue.Hasten(service, m_backlogs[service].claims);
    }
    blocks -= ServeDue(blocks, demand, gains);
    // What a service cannot use is shared out again.
    for (uint32_t before = 0; blocks != before;)
    {
        before = blocks;
        std::vector<uint32_t> quotas(m_backlogs.size());
        double room = m_fronthaul.GetRoom();
        for (uint32_t block = 0; block < blocks; ++block)
        {
            if (const auto service = PickService(room))
            {
                ++quotas[*service];
            }
        }
        for (size_t service = 0; service < quotas.size(); ++service)
        {
            blocks -= service < m_turns.size()
                          ? Fill(service, quotas[service], shortestRun, demand, gains)
                          : FillFromMode(service, quotas[service], demand);
        }
    }
    return blocks;
}

std::optional<size_t>
MixedModeScheduler::FindService(uint32_t user) const
{
    std::optional<size_t> found;
    for (const Claim& claim : m_claims[user])
    {
        if (claim.service < m_turns.size() &&
            CountFitting(claim.service, m_fronthaul.GetRoom()) >= 1 &&
            (!found || claim.service == GetPlan().users[user].service))
        {
            found = claim.service;
        }
    }
    return found;
}

uint32_t
MixedModeScheduler::ServeDue(uint32_t blocks, std::vector<uint32_t>& demand, const GainTable& gains)
{
    const Plan& plan = GetPlan();
    uint32_t used = 0;
    while (used < blocks)
    {
        const auto& claims = m_due.GetOpen(demand);
        const auto first = std::find_if(claims.begin(), claims.end(), [this](const auto& claim) {
            return FindService(claim.user).has_value();
        });
        if (first == claims.end())
        {
            break;
        }
        const size_t index = *FindService(first->user);
        const Service& service = plan.services[index];
        std::vector<uint32_t> urgent;
        std::map<uint32_t, uint32_t> reserved; // By cluster, the last priority that it still takes
        for (const auto& [priority, due, user, behind] : claims)
        {
            const uint32_t cluster = service.assignments[user].cluster;
            if (service.portions[user].activity > 0 &&
                (reserved.count(cluster) == 0 || priority <= reserved[cluster]))
            {
                urgent.push_back(user);
                if (behind)
                {
                    reserved.emplace(cluster, priority);
                }
            }
        }
        std::vector<uint32_t> admitted = demand;
        for (uint32_t user = 0; user < demand.size(); ++user)
        {
            admitted[user] *= 1 - reserved.count(service.assignments[user].cluster);
        }
        for (const uint32_t user : urgent)
        {
            admitted[user] = demand[user];
        }

        DeficitRoundRobin& turns =
            m_dueTurns.try_emplace(index, service, plan.order, m_phase).first->second;
        Transmission& run =
            m_slot[index].emplace_back(turns.Expedite(urgent, admitted, gains, plan.pilotPower));
        run.blocks = std::min<double>(blocks - used, CountFitting(index, m_fronthaul.GetRoom()));
        // The streams that others have got count against the service's share.
        const double ofOthers = m_due.Book(run, demand);
        m_fairQueue.Postpone(index, ofOthers * run.blocks, m_backlogs[index].claims);
        used += Book(run, demand);
    }
    for (const uint32_t user : m_due.Close())
    {
        if (demand[user] > 0)
        {
            m_lastDemand[user] = std::exchange(demand[user], 0);
            Count(user, -1);
        }
    }
    return used;
}

uint32_t
MixedModeScheduler::Fill(size_t service,
                         uint32_t blocks,
                         uint32_t shortestRun,
                         std::vector<uint32_t>& demand,
                         const GainTable& gains)
{
    // Runs are as long as still gives every user its turn within two slots, or sooner under a young
    // plan, and alike on all subbands. A rare user may wait twenty. A sender needs its turn in
    // every slot, as it cannot save up its power.
    TurnFrame& frame = m_turns[service];
    const DeficitRoundRobin& turns = frame.GetTurns();
    const uint32_t subbands = GetPlan().services[service].mode.scheme.frequencyReuse;
    const double slotsForRarest = GetPlan().direction == Direction::UPLINK ? 1 : 20;
    const double roundsPerSlot = std::max(8 / m_age, 0.5);
    const double rounds = std::min(
        std::max(turns.GetRoundLength() * roundsPerSlot, turns.GetLongestWait() / slotsForRarest),
        1.0 * blocks / subbands / shortestRun);
    const double runs = subbands * std::max(std::ceil(rounds), 1.0);
    // Rounding their ends always the same way would favour some users, if rounds fit the slots.
    m_dither = std::fmod(m_dither + M_SQRT2, 1);
    const double dither = blocks > 0 ? frame.StartSlot(demand, gains, blocks, runs, m_dither) : 0;
    uint32_t used = 0;
    for (uint32_t run = 1; used < blocks && m_backlogs[service].users > 0; ++run)
    {
        const auto end = static_cast<uint32_t>(
            std::clamp(std::floor(1.0 * run * blocks / runs + dither), used + 1.0, 1.0 * blocks));
        // A user whose demand ends within a run must not cut short the turn of the others.
        const double length = end - used;
        Transmission part = frame.Next(demand, gains);
        while (!part.clusters.empty())
        {
            part.blocks = end - used;
            used += Add(service, std::move(part), demand).blocks;
            part = used < end ? frame.Resume(demand, gains, (end - used) / length) : Transmission{};
        }
    }
    return used;
}

uint32_t
MixedModeScheduler::FillFromMode(size_t service, uint32_t blocks, std::vector<uint32_t>& demand)
{
    const Transmission& planned = GetPlan().extendedModes[service - m_turns.size()].transmission;
    uint32_t used = 0;
    while (used < blocks && m_backlogs[service].users > 0)
    {
        Transmission& run = m_slot.back().emplace_back(planned);
        RemoveUsers(run, [&demand](uint32_t user) { return demand[user] == 0; });
        run.blocks = blocks - used;
        used += Book(run, demand);
    }
    return used;
}

uint32_t
MixedModeScheduler::Book(Transmission& transmission, std::vector<uint32_t>& demand)
{
    ForEachUser(transmission, [&](const ServedUser& first, uint32_t streams) {
        transmission.blocks =
            std::min(transmission.blocks, CountBlocksFor(demand[first.user], streams));
    });
    ForEachUser(transmission, [&](const ServedUser& first, uint32_t streams) {
        if ((demand[first.user] -= std::min(transmission.blocks * streams, demand[first.user])) ==
            0)
        {
            Count(first.user, -1);
        }
    });
    transmission.direction = GetPlan().direction;
    m_fronthaul.Spend(transmission);
    transmission.firstBlock = std::exchange(m_nextBlock, m_nextBlock + transmission.blocks);
    return transmission.blocks;
}

double
MixedModeScheduler::CountFitting(size_t service, double room) const
{
    // However wrong the plan is, an empty slot takes a block, so that nobody starves.
    const double load = m_fronthaulExcess * m_fronthaulLoads[service];
    return load > 0 ? std::max(room / load + 1e-9,
                               m_nextBlock == 0 && room == m_fronthaul.GetRoom() ? 1.0 : 0)
                    : INFINITY;
}

void
MixedModeScheduler::Count(uint32_t user, int sign)
{
    for (const Claim& claim : m_claims[user])
    {
        if (!m_modesRest || claim.service < m_turns.size())
        {
            m_backlogs[claim.service].users += sign;
            m_backlogs[claim.service].claims += sign * (m_modesRest ? claim.fallback : claim.usual);
        }
    }
}

std::optional<size_t>
MixedModeScheduler::PickService(double& room)
{
    std::optional<size_t> due;
    for (size_t service = 0; service < m_backlogs.size(); ++service)
    {
        if (m_backlogs[service].users > 0 && CountFitting(service, room) >= 1 &&
            (!due || m_fairQueue.GetStart(service) < m_fairQueue.GetStart(*due)))
        {
            due = service;
        }
    }
    if (due)
    {
        m_fairQueue.Charge(*due, 1, m_backlogs[*due].claims);
        room -= m_fronthaulExcess * m_fronthaulLoads[*due];
    }
    return due;
}

} // namespace ns3::netmimo
