// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-radio-channel.h"

#include "ns3/mobility-model.h"
#include "ns3/net-device.h"
#include "ns3/netmimo-config-error.h"

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(RadioChannel);

TypeId
RadioChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::RadioChannel").SetParent<Channel>().SetGroupName("NetMimo");
    return tid;
}

RadioChannel::RadioChannel(const NodeContainer& sites, const NodeContainer& users, GainTable gains)
    : m_sites(sites),
      m_users(users),
      m_gains(std::move(gains))
{
    const NodeContainer all(sites, users);
    for (auto node = all.Begin(); node != all.End(); ++node)
    {
        if (const auto mobility = (*node)->GetObject<MobilityModel>())
        {
            // ChannelList keeps the channel alive for as long as the nodes can move.
            mobility->TraceConnectWithoutContext(
                "CourseChange",
                MakeCallback(&RadioChannel::CheckStill, this).Bind(mobility->GetPosition()));
            CheckStill(mobility->GetPosition(), mobility);
        }
    }
}

void
RadioChannel::CheckStill(Vector position, Ptr<const MobilityModel> mobility)
{
    if (CalculateDistance(position, mobility->GetPosition()) > 0 ||
        mobility->GetVelocity().GetLength() > 0)
    {
        m_movedNode = mobility->GetObject<Node>();
    }
}

void
RadioChannel::DoDispose()
{
    m_sites = {};
    m_users = {};
    m_movedNode = nullptr;
    m_devices.clear();
    Channel::DoDispose();
}

void
RadioChannel::Attach(Ptr<NetDevice> device)
{
    m_devices.push_back(device);
}

const NodeContainer&
RadioChannel::GetSites() const
{
    return m_sites;
}

const NodeContainer&
RadioChannel::GetUsers() const
{
    return m_users;
}

const GainTable&
RadioChannel::GetGains() const
{
    if (m_movedNode)
    {
        Refuse("node ",
               m_movedNode->GetId(),
               " moves, but gains are fixed at Install; place it before, at a constant position");
    }
    return m_gains;
}

std::size_t
RadioChannel::GetNDevices() const
{
    return m_devices.size();
}

Ptr<NetDevice>
RadioChannel::GetDevice(std::size_t i) const
{
    return m_devices.at(i);
}

} // namespace ns3::netmimo
