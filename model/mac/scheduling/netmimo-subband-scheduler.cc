// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-subband-scheduler.h"

#include "../../link/engine/netmimo-link-sampler.h"
#include "../../link/estimation/netmimo-ageing.h"
#include "../../support/netmimo-attributes.h"

#include "ns3/netmimo-notice.h"
#include "ns3/netmimo-settings.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(SubbandScheduler);

namespace
{

/// \return an SINR in dB within the range in which an MCS responds to it
double
Limit(double db)
{
    return std::clamp(db, -20.0, 30.0);
}

} // namespace

TypeId
SubbandScheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::SubbandScheduler")
            .SetParent<MixedModeScheduler>()
            .SetGroupName("NetMimo")
            .AddConstructor<SubbandScheduler>()
            .AddAttribute("SubbandBlocks",
                          "The blocks side by side that have the same users.",
                          AT_CREATION,
                          UintegerValue(4),
                          MakeUintegerAccessor(&SubbandScheduler::m_subbandBlocks),
                          MakeUintegerChecker<uint32_t>(1, 1000))
            .AddAttribute("MaxLayers",
                          "The most streams of a cluster for each of its sites. NR has 12 "
                          "orthogonal demodulation pilots.",
                          AT_CREATION,
                          UintegerValue(12),
                          MakeUintegerAccessor(&SubbandScheduler::m_maxLayers),
                          MakeUintegerChecker<uint32_t>(1, 1000));
    return tid;
}

std::vector<Transmission>
SubbandScheduler::DoScheduleSlot(const SlotContext& slot)
{
    m_keepsPlaces = static_cast<bool>(slot.getEstimate);
    if (!m_keepsPlaces)
    {
        Note(GetTypeId().GetName(),
             DOES_NOTHING,
             "nobody sounds, so users take turns; give a channel that persists a SoundingPeriod");
        NoteIdle(*this, {}, "nobody sounds");
        return MixedModeScheduler::DoScheduleSlot(slot);
    }
    m_context = &slot;
    if (!m_rates)
    {
        m_rates.emplace(slot.system.bitsPerSymbol);
    }
    m_users.resize(slot.gains.GetNUsers());
    const Time passed = slot.now - std::exchange(m_latestSlot, slot.now);
    const double remembered = std::exp(-passed.GetSeconds() / FlowState::RATE_MEMORY_SECONDS);
    for (const FlowState& flow : slot.flows)
    {
        // The estimates know nothing of their own errors, or of what a user's antennas reject.
        constexpr double weight = 0.1; // Of each slot
        constexpr double mostCorrectionDb = 30;
        UserState& user = m_users[flow.user];
        double errorDb = 0;
        if (flow.sinrDb && user.streams > 0)
        {
            // A report that suffices for the fastest format does not say how much is to spare.
            constexpr double probeDb = 3;
            const bool spare = slot.system.bitsPerSymbol(std::pow(10, (*flow.sinrDb + 1) / 10)) ==
                               slot.system.bitsPerSymbol(GainTable::MAX_GAIN);
            errorDb = spare ? probeDb : Limit(*flow.sinrDb) - user.expectedDb / user.streams;
        }
        user = {
            remembered * user.bits,
            remembered * user.turns,
            std::clamp(user.correctionDb + weight * errorDb, -mostCorrectionDb, mostCorrectionDb)};
    }
    std::vector<Transmission> transmissions = MixedModeScheduler::DoScheduleSlot(slot);
    m_context = nullptr;
    return transmissions;
}

double
SubbandScheduler::GetWeight(uint32_t user) const
{
    constexpr double leastBits = 1e-12; // For a user who has had nothing yet
    constexpr double pull = 3;          // A user with half its turns counts eight times

    // Against the decoded bits, a user whose SINR is misjudged would get every block or none.
    const double weight = 1 / (m_users[user].bits + leastBits);
    // A sender cannot save up its power, so it must not wait long for a better channel.
    if (!m_keepsTurns && m_context->direction == Direction::DOWNLINK)
    {
        return weight;
    }
    double planned = 0;
    for (const Service& service : GetPlan().services)
    {
        planned +=
            service.share * service.portions[user].activity / service.mode.scheme.frequencyReuse;
    }
    // Bits grow in step with turns, so all users' terms are equal where their turns are as planned.
    return weight * planned * std::pow(planned / (m_users[user].turns + 1), pull);
}

double
SubbandScheduler::GetBits(double sinr) const
{
    // Out of reach nothing decodes, but a slope must lead to better company.
    const SystemModel& system = m_context->system;
    return m_rates->Find(sinr).first * (sinr < system.leastSinr ? sinr / system.leastSinr : 1);
}

PairingCandidate
SubbandScheduler::Describe(uint32_t user,
                           const Mode& mode,
                           uint32_t cluster,
                           uint32_t blocks,
                           uint32_t demand) const
{
    const GainTable& gains = m_context->gains;
    const Carrier& carrier = gains.GetCarrier();
    const Cluster& own = mode.clusters[cluster];
    const double reuse = mode.scheme.frequencyReuse;
    const double now = m_context->now.GetSeconds();
    PairingCandidate stream{
        user,
        GetWeight(user),
        own.power * reuse,
        1 + gains.GetInterference(user),
        GetKeptPower(gains, user, now + carrier.blockSeconds / 2 - carrier.GetSoundingTime(now)),
        0,
        std::pow(10, m_users[user].correctionDb / 10)};
    double strongest = 0;
    for (const uint32_t site : own.sites)
    {
        stream.gain += gains.Get(user, site) / own.sites.size();
        strongest = std::max(strongest, gains.Get(user, site));
    }
    if (m_context->direction == Direction::UPLINK)
    {
        // It may get all that it asks for, and other cells' users arrive at about their target.
        const UplinkLimits& limits = m_context->system.uplink;
        stream.power =
            limits.GetDataPower(strongest, std::max(std::min(demand, m_context->blocks), blocks));
        stream.disturbance +=
            mode.clusters.size() > 1
                ? std::min(limits.targetSnr, limits.userPower / limits.blocks * strongest)
                : 0;
    }
    for (const Cluster& other : mode.clusters)
    {
        const bool heard = m_context->direction == Direction::DOWNLINK && &other != &own &&
                           other.colour.subband == own.colour.subband;
        for (size_t member = 0; heard && member < other.sites.size(); ++member)
        {
            stream.disturbance +=
                other.power * reuse / other.sites.size() * gains.Get(user, other.sites[member]);
        }
    }

    return stream;
}

SubbandScheduler::Problem
SubbandScheduler::Pose(const Service& service,
                       uint32_t cluster,
                       const std::vector<uint32_t>& members,
                       uint32_t blocks,
                       const std::vector<uint32_t>& demand) const
{
    const Mode& mode = service.mode;
    const SystemModel& system = m_context->system;
    const std::vector<uint32_t>& sites = mode.clusters[cluster].sites;
    std::vector<PairingCandidate> candidates;
    std::vector<std::complex<float>> columns;
    for (const uint32_t user : members)
    {
        const uint32_t streams = std::min(m_context->gains.GetMostStreams(), demand[user]);
        for (uint32_t stream = 0; stream < streams; ++stream)
        {
            candidates.push_back(stream == 0 ? Describe(user, mode, cluster, blocks, demand[user])
                                             : candidates.back());
            for (const uint32_t site : sites)
            {
                const auto estimate =
                    m_context->getEstimate(user, stream, site, GetNextBlock() + blocks / 2);
                columns.insert(columns.end(), estimate.begin(), estimate.end());
            }
        }
    }
    // Nulls for other clusters may take all but one part in J of the dimensions.
    const uint32_t nulling = mode.scheme.nullingClusters;
    const uint32_t dimensions =
        mode.ScaleTo(cluster, uint64_t{mode.scheme.clusterSize} * system.antennas) /
        std::max(nulling, 1U);
    // Only the plan has seen what more streams cost through contamination and in other clusters.
    const size_t planned = size_t{service.GetSeats(cluster)} * service.streams;
    GreedyPairing rules{
        [this](double sinr) { return GetBits(sinr); },
        nulling > 0,
        m_context->direction == Direction::DOWNLINK,
        std::max<uint32_t>(
            std::min<size_t>({planned, dimensions, m_maxLayers * sites.size(), candidates.size()}),
            1)};
    return {std::move(rules), std::move(candidates), std::move(columns)};
}

SubbandScheduler::Choice
SubbandScheduler::Pair(const std::vector<Problem>& problems) const
{
    std::vector<std::vector<std::pair<uint32_t, double>>> chosen(problems.size());
    const auto solve = [&](size_t index) {
        if (const auto& [rules, candidates, estimates] = problems[index]; !candidates.empty())
        {
            chosen[index] = rules.Choose(candidates,
                                         ConstMatrixView(estimates.data(),
                                                         estimates.size() / candidates.size(),
                                                         candidates.size()));
        }
    };
    const SystemModel& system = m_context->system;
    system.engine->GetSampler(m_context->gains, system.antennas)->Share(problems.size(), solve);
    Choice choice;
    for (size_t index = 0; index < problems.size(); ++index)
    {
        for (const auto& [candidate, sinr] : chosen[index])
        {
            choice.users.push_back(problems[index].candidates[candidate].user);
            choice.sinrs.push_back(sinr);
        }
    }
    return choice;
}

void
SubbandScheduler::Record(const Choice& choice, uint32_t blocks)
{
    for (size_t stream = 0; stream < choice.users.size(); ++stream)
    {
        UserState& user = m_users[choice.users[stream]];
        user.bits += blocks * GetBits(choice.sinrs[stream]);
        user.turns += stream == 0 || choice.users[stream - 1] != choice.users[stream] ? blocks : 0;
        user.expectedDb += Limit(10 * std::log10(choice.sinrs[stream]));
        ++user.streams;
    }
}

uint32_t
SubbandScheduler::Fill(size_t index,
                       uint32_t blocks,
                       uint32_t shortestRun,
                       std::vector<uint32_t>& demand,
                       const GainTable& gains)
{
    if (m_context == nullptr || blocks == 0)
    {
        return MixedModeScheduler::Fill(index, blocks, shortestRun, demand, gains);
    }
    const Service& service = GetPlan().services[index];
    const Mode& mode = service.mode;
    std::vector<std::vector<uint32_t>> members(mode.clusters.size());
    for (uint32_t user = 0; user < service.portions.size(); ++user)
    {
        if (service.portions[user].activity > 0)
        {
            members[service.assignments[user].cluster].push_back(user);
        }
    }
    uint32_t& subband = m_subbands[index];
    uint32_t used = 0;
    const uint32_t reuse = mode.scheme.frequencyReuse;
    for (uint32_t turn = 0, idleTurns = 0, width = 0; used < blocks && idleTurns < reuse; ++turn)
    {
        // A site that had more than its part of the blocks would have to turn its power down.
        width =
            turn % reuse == 0 ? std::clamp((blocks - used) / reuse, 1U, m_subbandBlocks) : width;
        subband = (subband + 1) % reuse;
        std::vector<Problem> problems;
        for (uint32_t cluster = 0; cluster < members.size(); ++cluster)
        {
            if (mode.clusters[cluster].colour.subband == subband)
            {
                problems.push_back(Pose(service, cluster, members[cluster], width, demand));
            }
        }
        const Choice choice = Pair(problems);
        idleTurns = choice.users.empty() ? idleTurns + 1 : 0;
        if (!choice.users.empty())
        {
            Transmission run =
                ComposeTransmission(mode, service.assignments, choice.users, GetPlan().pilotPower);
            run.blocks = width;
            const uint32_t sent = Add(index, std::move(run), demand).blocks;
            Record(choice, sent);
            used += sent;
        }
    }
    return used;
}

} // namespace ns3::netmimo
