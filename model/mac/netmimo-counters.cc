// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-counters.h"

namespace ns3::netmimo
{

std::ostream&
operator<<(std::ostream& os, DropReason reason)
{
    switch (reason)
    {
    case DropReason::QUEUE_FULL:
        return os << "queue_full";
    case DropReason::BLOCK_ERROR:
        return os << "block_error";
    case DropReason::TOO_LARGE:
        return os << "too_large";
    case DropReason::UNKNOWN_DESTINATION:
        return os << "unknown_destination";
    case DropReason::NO_UPLINK:
        return os << "no_uplink";
    }
    return os;
}

uint64_t
PacketCounters::GetDropped(DropReason reason) const
{
    const auto found = dropped.find(reason);
    return found == dropped.end() ? 0 : found->second;
}

uint64_t
PacketCounters::GetDropped() const
{
    uint64_t sum = 0;
    for (const auto& entry : dropped)
    {
        sum += entry.second;
    }
    return sum;
}

PacketCounters&
PacketCounters::operator+=(const PacketCounters& other)
{
    offered += other.offered;
    delivered += other.delivered;
    queued += other.queued;
    for (const auto& [reason, count] : other.dropped)
    {
        dropped[reason] += count;
    }
    return *this;
}

} // namespace ns3::netmimo
