// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_BEARER_HEADER_H
#define NETMIMO_BEARER_HEADER_H

#include "ns3/header.h"

namespace ns3::netmimo
{

/// Precedes each packet in the RLC, in the place of LTE's PDCP header.
class BearerHeader : public Header
{
  public:
    static constexpr uint32_t SIZE = 4; //!< In bytes

    /// \return the object TypeId
    static TypeId GetTypeId();

    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    uint16_t protocol{0}; //!< EtherType of the packet
    uint16_t sequence{0}; //!< Counts the bearer's packets, so that a gap reveals a loss
};

} // namespace ns3::netmimo

#endif // NETMIMO_BEARER_HEADER_H
