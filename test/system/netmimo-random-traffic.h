// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_RANDOM_TRAFFIC_H
#define NETMIMO_RANDOM_TRAFFIC_H

// What the random studies of traffic share. Each has three phases: traffic, which goes on through
// an outage of its first user; a rest; and probes, which a user near a site must get whatever
// happened before.

#include "../support/netmimo-test-network.h"
#include "netmimo-random-study.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/udp-socket-factory.h"

#include <cstring>
#include <set>

namespace ns3::netmimo::tests
{

constexpr uint32_t PROBES = 20;

/// Numbered UDP datagrams from one node to another.
class Datagrams
{
  public:
    Datagrams(Ptr<Node> from, Ptr<Node> to, Ipv4Address address, uint16_t port, uint8_t dscp = 0)
        : m_source(Socket::CreateSocket(from, UdpSocketFactory::GetTypeId())),
          m_sink(Socket::CreateSocket(to, UdpSocketFactory::GetTypeId()))
    {
        m_source->Connect(InetSocketAddress(address, port));
        m_source->SetIpTos(4 * dscp);
        m_sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
        m_sink->SetRecvCallback(MakeCallback(&Datagrams::Read, this));
    }

    /// Send this many, of this size, at this time.
    void Burst(double seconds, uint32_t count, uint32_t bytes)
    {
        Simulator::ScheduleWithContext(m_source->GetNode()->GetId(),
                                       Seconds(seconds) - Simulator::Now(),
                                       &Datagrams::Write,
                                       this,
                                       count,
                                       bytes);
    }

    /// Send bursts with pauses between these times.
    void Chatter(RandomStudy& study, double from, double until)
    {
        const double meanGap = (until - from) / Pick(study.random, 3, 20, 100);
        for (double at = from; (at += study.Uniform(0, 2 * meanGap)) < until;)
        {
            Burst(at, Pick(study.random, 1, 1, 2, 12), 4 + study.random() % 1400);
        }
    }

    /// Send the probes, from this time on.
    void Probe(double seconds)
    {
        for (uint32_t probe = 0; probe < PROBES; ++probe)
        {
            Burst(seconds + 0.01 * probe, 1, 100);
        }
    }

    /// \return how many of the last datagrams, which were the probes, have arrived
    size_t CountProbes() const
    {
        return std::count_if(m_arrived.begin(), m_arrived.end(), [this](uint32_t number) {
            return number + PROBES >= m_sizes.size();
        });
    }

    /// \return how many have not arrived
    size_t CountMissing() const
    {
        return m_sizes.size() - m_arrived.size();
    }

    uint32_t damaged{0}; //!< Came twice, or with another size

  private:
    void Write(uint32_t count, uint32_t bytes)
    {
        for (std::vector<uint8_t> payload(bytes); count > 0; --count)
        {
            const uint32_t number = m_sizes.size();
            std::memcpy(payload.data(), &number, sizeof(number));
            m_sizes.push_back(bytes);
            m_source->Send(Create<Packet>(payload.data(), bytes));
        }
    }

    void Read(Ptr<Socket> socket)
    {
        while (const Ptr<Packet> packet = socket->Recv())
        {
            uint32_t number = 0;
            packet->CopyData(reinterpret_cast<uint8_t*>(&number), sizeof(number));
            const bool whole = number < m_sizes.size() && m_sizes[number] == packet->GetSize();
            damaged += whole && m_arrived.insert(number).second ? 0 : 1;
        }
    }

    Ptr<Socket> m_source;
    Ptr<Socket> m_sink;

    std::vector<uint32_t> m_sizes; //!< By number
    std::set<uint32_t> m_arrived;
};

/// \return users who drive at this speed. The first is near the first site, and stands still
inline NodeContainer
CreateUsers(RandomStudy& study, const Layout& layout, uint32_t count, double speed)
{
    NodeContainer users(count);
    for (uint32_t user = 0; user < count; ++user)
    {
        const auto mobility = CreateObject<ConstantVelocityMobilityModel>();
        const Vector near = ToVector(layout.GetSitePosition(0) + Point(study.Uniform(0, 30), 0));
        mobility->SetPosition((user == 0 ? near : study.PlaceUser(layout)) + Vector(0, 0, 1.5));
        mobility->SetVelocity(ToVector(std::polar(user == 0 ? 0 : speed, study.Uniform(0, 7))));
        users.Get(user)->AggregateObject(mobility);
    }
    return users;
}

/// Lift a node out of reach, which wrap-around cannot undo, and put it back.
inline void
ScheduleAbsence(Ptr<Node> node, double from, double until)
{
    const auto mobility = node->GetObject<MobilityModel>();
    const Vector home = mobility->GetPosition();
    After(Seconds(from), [=] { mobility->SetPosition(home + Vector(0, 0, 1e7)); });
    After(Seconds(until), [=] { mobility->SetPosition(home); });
}

/// \return a class whose maximum, if it has one, lets a study's bursts through within a second
inline QosClass
DrawClass(RandomStudy& study)
{
    const double guaranteed = study.Choose("guaranteed", 0.0, 5e4, 1e6, 1e8);
    return {study.Choose("priority", 1U, 5U, 20U),
            DataRate(guaranteed),
            DataRate(study.Choose("capped", false, true) ? std::max(guaranteed, 1e7) : 0),
            MilliSeconds(study.Choose("budget", 0, 5, 100))};
}

} // namespace ns3::netmimo::tests

#endif // NETMIMO_RANDOM_TRAFFIC_H
