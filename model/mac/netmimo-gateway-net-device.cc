// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-gateway-net-device.h"

#include "ns3/ipv4-header.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/pointer.h"

#include <algorithm>

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(GatewayNetDevice);

TypeId
GatewayNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::netmimo::GatewayNetDevice")
                            .SetParent<RadioNetDevice>()
                            .SetGroupName("NetMimo")
                            .AddAttribute("Mac",
                                          "The MAC of the network.",
                                          TypeId::ATTR_GET,
                                          PointerValue(),
                                          MakePointerAccessor(&GatewayNetDevice::GetMac),
                                          MakePointerChecker<CentralMac>())
                            .AddAttribute("Phy",
                                          "The PHY of the network.",
                                          TypeId::ATTR_GET,
                                          PointerValue(),
                                          MakePointerAccessor(&GatewayNetDevice::GetPhy),
                                          MakePointerChecker<TddPhy>());
    return tid;
}

GatewayNetDevice::GatewayNetDevice(Ptr<CentralMac> mac)
    : RadioNetDevice(mac)
{
}

void
GatewayNetDevice::DoInitialize()
{
    GetMac()->Initialize();
    RadioNetDevice::DoInitialize();
}

void
GatewayNetDevice::DoDispose()
{
    GetMac()->Dispose();
    RadioNetDevice::DoDispose();
}

Ptr<TddPhy>
GatewayNetDevice::GetPhy() const
{
    return GetMac()->GetPhy();
}

bool
GatewayNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    constexpr uint32_t ipv4HeaderBytes = 20;

    NotifyTx(packet);
    Address address = destination;
    if (destination == GetBroadcast() && protocol == Ipv4L3Protocol::PROT_NUMBER &&
        packet->GetSize() >= ipv4HeaderBytes)
    {
        Ipv4Header header;
        packet->PeekHeader(header);
        address = header.GetDestination();
    }
    const uint32_t user = FindUser(address);
    if (user == CentralMac::NO_USER || packet->GetSize() > GetMtu())
    {
        const bool known = user != CentralMac::NO_USER;
        GetMac()->Reject(user,
                         packet,
                         known ? DropReason::TOO_LARGE : DropReason::UNKNOWN_DESTINATION);
        return false;
    }
    return GetMac()->Enqueue(user, packet, protocol);
}

uint32_t
GatewayNetDevice::FindUser(const Address& address)
{
    if (const auto cached = m_userOfAddress.find(address); cached != m_userOfAddress.end())
    {
        const auto current = GetAddresses(cached->second);
        if (std::find(current.begin(), current.end(), address) != current.end())
        {
            return cached->second;
        }
    }
    // Addresses are assigned after Install and may change, without notice to this device.
    m_userOfAddress.clear();
    for (uint32_t user = 0; user < GetMac()->GetPlan().users.size(); ++user)
    {
        for (const Address& itsAddress : GetAddresses(user))
        {
            m_userOfAddress.emplace(itsAddress, user);
        }
    }
    const auto found = m_userOfAddress.find(address);
    return found == m_userOfAddress.end() ? CentralMac::NO_USER : found->second;
}

std::vector<Address>
GatewayNetDevice::GetAddresses(uint32_t user) const
{
    const Ptr<NetDevice> device = GetChannel()->GetDevice(user + 1);
    std::vector<Address> addresses{device->GetAddress()};
    const Ptr<Ipv4> ipv4 = device->GetNode()->GetObject<Ipv4>();
    const int32_t interface = ipv4 ? ipv4->GetInterfaceForDevice(device) : -1;
    for (uint32_t i = 0; interface >= 0 && i < ipv4->GetNAddresses(interface); ++i)
    {
        addresses.push_back(ipv4->GetAddress(interface, i).GetLocal());
    }
    return addresses;
}

} // namespace ns3::netmimo
