// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-user-directory.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-route.h"
#include "ns3/ipv6-routing-protocol.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <numeric>

namespace ns3::netmimo
{

namespace
{

/// \return the addresses that an IP stack, Ipv4 or Ipv6, has on a device
template <typename Ip>
auto
GetInterfaceAddresses(Ptr<NetDevice> device)
{
    const Ptr<Ip> ip = device->GetNode()->GetObject<Ip>();
    std::vector<decltype(ip->GetAddress(0, 0))> addresses;
    const int32_t interface = ip ? ip->GetInterfaceForDevice(device) : -1;
    for (uint32_t i = 0; interface >= 0 && i < ip->GetNAddresses(interface); ++i)
    {
        addresses.push_back(ip->GetAddress(interface, i));
    }
    return addresses;
}

template <typename Header>
Address
PeekDestination(const Frame& frame)
{
    Header header;
    if (frame.packet->GetSize() < header.GetSerializedSize())
    {
        return frame.destination;
    }
    frame.packet->PeekHeader(header);
    return header.GetDestination();
}

template <typename Ip, typename Header, typename IpAddress>
Address
Route(Ptr<NetDevice> device, const IpAddress& destination)
{
    const Ptr<Ip> ip = device->GetNode()->GetObject<Ip>();
    if (!ip || !ip->GetRoutingProtocol())
    {
        return {};
    }
    Header header;
    header.SetDestination(destination);
    Socket::SocketErrno error = Socket::ERROR_NOTERROR;
    const auto route = ip->GetRoutingProtocol()->RouteOutput(nullptr, header, device, error);
    return route ? Address(route->GetGateway()) : Address();
}

} // namespace

UserDirectory::UserDirectory(Ptr<Channel> channel)
    : m_channel(channel)
{
}

Address
UserDirectory::GetTarget(const Frame& frame)
{
    if (frame.destination.IsGroup() && frame.protocol == Ipv4L3Protocol::PROT_NUMBER)
    {
        return PeekDestination<Ipv4Header>(frame);
    }
    if (frame.destination.IsGroup() && frame.protocol == Ipv6L3Protocol::PROT_NUMBER)
    {
        return PeekDestination<Ipv6Header>(frame);
    }
    return frame.destination;
}

bool
UserDirectory::IsGroup(const Address& target) const
{
    if (Ipv6Address::IsMatchingType(target))
    {
        return Ipv6Address::ConvertFrom(target).IsMulticast();
    }
    if (!Ipv4Address::IsMatchingType(target))
    {
        return Mac48Address::ConvertFrom(target).IsGroup();
    }
    const Ipv4Address address = Ipv4Address::ConvertFrom(target);
    const auto own = GetInterfaceAddresses<Ipv4>(m_channel->GetDevice(0));
    return address.IsBroadcast() || address.IsMulticast() ||
           std::any_of(own.begin(), own.end(), [address](const Ipv4InterfaceAddress& subnet) {
               return subnet.GetBroadcast() == address && subnet.GetLocal() != address;
           });
}

std::vector<Address>
UserDirectory::GetAddresses(uint32_t user) const
{
    const Ptr<NetDevice> device = m_channel->GetDevice(user + 1);
    std::vector<Address> addresses{device->GetAddress()};
    for (const auto& address : GetInterfaceAddresses<Ipv4>(device))
    {
        addresses.push_back(address.GetLocal());
    }
    for (const auto& address : GetInterfaceAddresses<Ipv6>(device))
    {
        addresses.push_back(address.GetAddress());
        addresses.push_back(Ipv6Address::MakeSolicitedAddress(address.GetAddress()));
    }
    return addresses;
}

std::vector<uint32_t>
UserDirectory::LookUp(const Address& target) const
{
    std::vector<uint32_t> owners;
    const auto [first, last] = m_owners.equal_range(target);
    for (auto entry = first; entry != last; ++entry)
    {
        const auto current = GetAddresses(entry->second);
        if (std::find(current.begin(), current.end(), target) != current.end())
        {
            owners.push_back(entry->second);
        }
    }
    owners.erase(std::unique(owners.begin(), owners.end()), owners.end());
    return owners;
}

std::vector<uint32_t>
UserDirectory::FindOwners(const Address& target)
{
    const uint32_t users = m_channel->GetNDevices() - 1;
    const Ipv6Address ipv6 =
        Ipv6Address::IsMatchingType(target) ? Ipv6Address::ConvertFrom(target) : Ipv6Address();
    if (IsGroup(target) && !ipv6.IsSolicitedMulticast())
    {
        std::vector<uint32_t> all(ipv6.IsAllRoutersMulticast() ? 0 : users);
        std::iota(all.begin(), all.end(), 0);
        return all;
    }

    std::vector<uint32_t> owners = LookUp(target);
    if (!owners.empty() || target == m_channel->GetDevice(0)->GetAddress())
    {
        return owners;
    }
    // Addresses come and go without notice to the devices, so a miss rebuilds the cache. Most
    // uplink packets are misses, which is why each is remembered for a while.
    if (Simulator::Now() >= m_forgetAt)
    {
        m_unowned.clear();
        m_forgetAt = Simulator::Now() + MilliSeconds(1);
    }
    if (m_unowned.count(target) == 0)
    {
        m_owners.clear();
        for (uint32_t user = 0; user < users; ++user)
        {
            for (const Address& address : GetAddresses(user))
            {
                m_owners.emplace(address, user);
            }
        }
        owners = LookUp(target);
    }
    if (owners.empty())
    {
        m_unowned.insert(target);
    }
    return owners;
}

Address
UserDirectory::GetNextHop(const Address& target) const
{
    const Ptr<NetDevice> gateway = m_channel->GetDevice(0);
    if (Ipv4Address::IsMatchingType(target))
    {
        return Route<Ipv4, Ipv4Header>(gateway, Ipv4Address::ConvertFrom(target));
    }
    if (Ipv6Address::IsMatchingType(target))
    {
        return Route<Ipv6, Ipv6Header>(gateway, Ipv6Address::ConvertFrom(target));
    }
    return {};
}

std::vector<uint32_t>
UserDirectory::FindRecipients(const Address& target)
{
    std::vector<uint32_t> owners = FindOwners(target);
    if (!owners.empty() || IsGroup(target))
    {
        return owners;
    }
    const Address nextHop = GetNextHop(target);
    return nextHop.IsInvalid() ? owners : FindOwners(nextHop);
}

} // namespace ns3::netmimo
