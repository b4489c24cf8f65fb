// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-radio-net-device.h"

#include "ns3/netmimo-config-error.h"
#include "ns3/uinteger.h"

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(RadioNetDevice);

TypeId
RadioNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::RadioNetDevice")
            .SetParent<NetDevice>()
            .SetGroupName("NetMimo")
            .AddAttribute("Mtu",
                          "The largest packet that the device sends, in bytes.",
                          UintegerValue(1500),
                          MakeUintegerAccessor(&RadioNetDevice::m_mtu),
                          MakeUintegerChecker<uint16_t>(68))
            .AddTraceSource("MacTx",
                            "The upper layer has handed down a packet.",
                            MakeTraceSourceAccessor(&RadioNetDevice::m_txTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("MacRx",
                            "A packet has crossed the link and goes to the upper layer.",
                            MakeTraceSourceAccessor(&RadioNetDevice::m_rxTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

RadioNetDevice::RadioNetDevice(Ptr<CentralMac> mac)
    : m_mac(mac),
      m_address(Mac48Address::Allocate())
{
}

void
RadioNetDevice::DoDispose()
{
    m_mac = nullptr;
    m_node = nullptr;
    m_receive.Nullify();
    m_promiscReceive.Nullify();
    NetDevice::DoDispose();
}

Ptr<CentralMac>
RadioNetDevice::GetMac() const
{
    return m_mac;
}

void
RadioNetDevice::NotifyTx(Ptr<const Packet> packet) const
{
    m_txTrace(packet);
}

void
RadioNetDevice::ForwardUp(Ptr<Packet> packet, uint16_t protocol, const Address& source)
{
    m_rxTrace(packet);
    if (!m_promiscReceive.IsNull())
    {
        m_promiscReceive(this, packet, protocol, source, m_address, PACKET_HOST);
    }
    if (!m_receive.IsNull())
    {
        m_receive(this, packet, protocol, source);
    }
}

void
RadioNetDevice::SetIfIndex(uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
RadioNetDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Channel>
RadioNetDevice::GetChannel() const
{
    return m_mac->GetPhy()->GetChannel();
}

void
RadioNetDevice::SetAddress(Address address)
{
    m_address = Mac48Address::ConvertFrom(address);
}

Address
RadioNetDevice::GetAddress() const
{
    return m_address;
}

bool
RadioNetDevice::SetMtu(uint16_t mtu)
{
    return SetAttributeFailSafe("Mtu", UintegerValue(mtu));
}

uint16_t
RadioNetDevice::GetMtu() const
{
    return m_mtu;
}

bool
RadioNetDevice::IsLinkUp() const
{
    return true;
}

void
RadioNetDevice::AddLinkChangeCallback(Callback<void> /* callback */)
{
    // The link is up from start to end.
}

bool
RadioNetDevice::IsBroadcast() const
{
    return true;
}

Address
RadioNetDevice::GetBroadcast() const
{
    return Mac48Address::GetBroadcast();
}

bool
RadioNetDevice::IsMulticast() const
{
    return true;
}

Address
RadioNetDevice::GetMulticast(Ipv4Address multicastGroup) const
{
    return Mac48Address::GetMulticast(multicastGroup);
}

Address
RadioNetDevice::GetMulticast(Ipv6Address multicastGroup) const
{
    return Mac48Address::GetMulticast(multicastGroup);
}

bool
RadioNetDevice::IsBridge() const
{
    return false;
}

bool
RadioNetDevice::IsPointToPoint() const
{
    return false;
}

bool
RadioNetDevice::SendFrom(Ptr<Packet> /* packet */,
                         const Address& /* source */,
                         const Address& /* destination */,
                         uint16_t /* protocol */)
{
    Refuse("a netmimo device cannot send from another address; route instead of bridging");
}

bool
RadioNetDevice::SupportsSendFrom() const
{
    return false;
}

Ptr<Node>
RadioNetDevice::GetNode() const
{
    return m_node;
}

void
RadioNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

bool
RadioNetDevice::NeedsArp() const
{
    return false;
}

void
RadioNetDevice::SetReceiveCallback(ReceiveCallback callback)
{
    m_receive = callback;
}

void
RadioNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_promiscReceive = callback;
}

} // namespace ns3::netmimo
