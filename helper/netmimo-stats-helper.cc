// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-stats-helper.h"

#include "netmimo-find-mac.h"

#include "ns3/mobility-model.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

namespace
{

double
GetPercentile(std::vector<double> values, double fraction)
{
    std::sort(values.begin(), values.end());
    const double rank = fraction * (values.size() - 1);
    const auto below = static_cast<size_t>(rank);
    const size_t above = std::min(below + 1, values.size() - 1);
    return values[below] + (rank - below) * (values[above] - values[below]);
}

} // namespace

StatsHelper::StatsHelper(const NetDeviceContainer& devices)
    : m_devices(devices),
      m_slotsAtStart(CountSlots())
{
    for (uint32_t user = 0; user < GetPlan().users.size(); ++user)
    {
        m_bytesAtStart.push_back(GetMac().GetCounters(user).deliveredBytes);
    }
}

const CentralMac&
StatsHelper::GetMac() const
{
    return *FindMac(m_devices);
}

const Plan&
StatsHelper::GetPlan() const
{
    return GetMac().GetPlan();
}

int64_t
StatsHelper::CountSlots() const
{
    // Transport blocks arrive one step before their slot ends.
    return (Simulator::Now().GetTimeStep() + 1) /
           GetMac().GetPhy()->GetSlotDuration().GetTimeStep();
}

double
StatsHelper::ToEfficiency(double networkMbps) const
{
    const Ptr<TddPhy> phy = GetMac().GetPhy();
    const double symbolsPerSecond =
        1.0 * phy->GetBlocksPerSlot() * phy->GetBlockLength() / phy->GetSlotDuration().GetSeconds();
    return 1e6 * networkMbps / symbolsPerSecond / phy->GetChannel()->GetSites().GetN();
}

std::vector<UserRecord>
StatsHelper::GetUsers() const
{
    const CentralMac& mac = GetMac();
    const Ptr<RadioChannel> channel = mac.GetPhy()->GetChannel();
    const double seconds =
        (CountSlots() - m_slotsAtStart) * mac.GetPhy()->GetSlotDuration().GetSeconds();
    std::vector<UserRecord> records;
    for (uint32_t user = 0; user < m_bytesAtStart.size(); ++user)
    {
        const Ptr<Node> node = channel->GetUsers().Get(user);
        const Place& place = mac.GetPlan().users[user].place;
        const UserCounters counters = mac.GetCounters(user);
        const double megabits = 8e-6 * (counters.deliveredBytes - m_bytesAtStart[user]);
        records.push_back({node->GetId(),
                           channel->GetSites().Get(place.cell)->GetId(),
                           node->GetObject<MobilityModel>()->GetPosition(),
                           place.bin,
                           seconds > 0 ? megabits / seconds : 0,
                           counters});
    }
    return records;
}

std::vector<BinRecord>
StatsHelper::GetBins() const
{
    std::vector<BinRecord> bins(GetPlan().bins.size());
    for (const auto& user : GetUsers())
    {
        BinRecord& bin = bins[user.bin];
        ++bin.users;
        bin.userMbps += (user.mbps - bin.userMbps) / bin.users;
    }
    for (auto& bin : bins)
    {
        bin.efficiency = ToEfficiency(bin.userMbps * bin.users);
    }
    return bins;
}

NetworkRecord
StatsHelper::GetNetwork() const
{
    NetworkRecord network;
    std::vector<double> rates;
    double sumMbps = 0;
    double sumOfLogs = 0;
    uint64_t transportBlocks = 0;
    uint64_t errors = 0;
    for (const auto& user : GetUsers())
    {
        rates.push_back(user.mbps);
        sumMbps += user.mbps;
        sumOfLogs += std::log(user.mbps);
        network.unservedUsers += user.mbps > 0 ? 0 : 1;
        transportBlocks += user.counters.transportBlocks;
        errors += user.counters.transportBlockErrors;
    }
    const Ptr<TddPhy> phy = GetMac().GetPhy();
    network.cellEfficiency = ToEfficiency(sumMbps);
    network.cellMbps = sumMbps / phy->GetChannel()->GetSites().GetN();
    network.userMbpsP5 = GetPercentile(rates, 0.05);
    network.userMbpsGeomean = std::exp(sumOfLogs / rates.size());
    network.bler = transportBlocks > 0 ? 1.0 * errors / transportBlocks : 0;
    network.precoderFallbacks = phy->GetNPrecoderFallbacks();
    network.packets = GetMac().GetPacketCounters();
    return network;
}

} // namespace ns3::netmimo
