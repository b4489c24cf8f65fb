// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_COUNTERS_H
#define NETMIMO_COUNTERS_H

#include <cstdint>
#include <map>
#include <ostream>

namespace ns3::netmimo
{

/// Why a packet was not delivered.
enum class DropReason
{
    QUEUE_FULL,          //!< The user's queue had no room
    BLOCK_ERROR,         //!< A transport block with part of it was destroyed
    TOO_LARGE,           //!< It exceeded the gateway device's MTU
    UNKNOWN_DESTINATION, //!< Its MAC or IPv4 destination is no single user of this network
    NO_UPLINK,           //!< A user sent it; the uplink carries only pilots
};

/// Every DropReason, in order.
constexpr DropReason DROP_REASONS[] = {DropReason::QUEUE_FULL,
                                       DropReason::BLOCK_ERROR,
                                       DropReason::TOO_LARGE,
                                       DropReason::UNKNOWN_DESTINATION,
                                       DropReason::NO_UPLINK};

/// Print in lower case, as queue_full. \return the stream
std::ostream& operator<<(std::ostream& os, DropReason reason);

/// The fate of packets. At all times offered = delivered + queued + dropped.
struct PacketCounters
{
    uint64_t offered{0};                    //!< Handed to a device
    uint64_t delivered{0};                  //!< Handed to the user's upper layer
    uint64_t queued{0};                     //!< Waiting, on the air, or not yet known to be lost
    std::map<DropReason, uint64_t> dropped; //!< Has only the reasons that occurred

    /// \return the drops for one reason
    uint64_t GetDropped(DropReason reason) const;
    /// \return the drops for all reasons
    uint64_t GetDropped() const;
    /// Add another set of counters. \return this
    PacketCounters& operator+=(const PacketCounters& other);
};

/// What the MAC has counted for one user.
struct UserCounters
{
    PacketCounters packets;           //!< To and from this user
    uint64_t deliveredBytes{0};       //!< Of delivered packets and of saturated traffic
    uint64_t transportBlocks{0};      //!< Sent with a payload, and ended
    uint64_t transportBlockErrors{0}; //!< Those of them that were not decoded
    uint64_t blocks{0};               //!< Coherence blocks on which it had a beam
    double sinrSum{0};                //!< Sum of its linear SINR on them
};

} // namespace ns3::netmimo

#endif // NETMIMO_COUNTERS_H
