// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-udp-load.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::netmimo
{

namespace
{

constexpr uint16_t PORT = 9;

/// One socket serves all users: an application for each would run out of ports at 16384.
class UdpLoad : public SimpleRefCount<UdpLoad>
{
  public:
    UdpLoad(Ptr<Socket> socket, Ipv4InterfaceContainer interfaces, uint32_t bytes, Time interval)
        : m_socket(socket),
          m_interfaces(std::move(interfaces)),
          m_bytes(bytes),
          m_interval(std::move(interval))
    {
    }

    void SendToAll()
    {
        for (uint32_t user = 1; user < m_interfaces.GetN(); ++user)
        {
            const InetSocketAddress destination(m_interfaces.GetAddress(user), PORT);
            m_socket->SendTo(Create<Packet>(m_bytes), 0, destination);
        }
        Simulator::Schedule(m_interval, &UdpLoad::SendToAll, Ptr<UdpLoad>(this));
    }

  private:
    Ptr<Socket> m_socket;
    Ipv4InterfaceContainer m_interfaces;
    uint32_t m_bytes;
    Time m_interval;
};

} // namespace

void
InstallUdpLoad(const NetDeviceContainer& devices, uint32_t payloadBytes, Time interval)
{
    const Ptr<Node> gateway = devices.Get(0)->GetNode();
    NodeContainer users;
    for (uint32_t device = 1; device < devices.GetN(); ++device)
    {
        users.Add(devices.Get(device)->GetNode());
    }
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.Install(NodeContainer(gateway, users));
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(devices);
    PacketSinkHelper("ns3::UdpSocketFactory", InetSocketAddress(Ipv4Address::GetAny(), PORT))
        .Install(users);

    const auto socket = Socket::CreateSocket(gateway, UdpSocketFactory::GetTypeId());
    Simulator::ScheduleWithContext(gateway->GetId(),
                                   Time(),
                                   &UdpLoad::SendToAll,
                                   Create<UdpLoad>(socket, interfaces, payloadBytes, interval));
}

} // namespace ns3::netmimo
