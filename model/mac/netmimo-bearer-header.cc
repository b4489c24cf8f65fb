// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-bearer-header.h"

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(BearerHeader);

TypeId
BearerHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::netmimo::BearerHeader")
                            .SetParent<Header>()
                            .SetGroupName("NetMimo")
                            .AddConstructor<BearerHeader>();
    return tid;
}

TypeId
BearerHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
BearerHeader::GetSerializedSize() const
{
    return SIZE;
}

void
BearerHeader::Serialize(Buffer::Iterator start) const
{
    start.WriteHtonU16(protocol);
    start.WriteHtonU16(sequence);
}

uint32_t
BearerHeader::Deserialize(Buffer::Iterator start)
{
    protocol = start.ReadNtohU16();
    sequence = start.ReadNtohU16();
    return SIZE;
}

void
BearerHeader::Print(std::ostream& os) const
{
    os << "protocol=" << protocol << " sequence=" << sequence;
}

} // namespace ns3::netmimo
