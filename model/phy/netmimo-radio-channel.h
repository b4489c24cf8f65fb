// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_RADIO_CHANNEL_H
#define NETMIMO_RADIO_CHANNEL_H

#include "ns3/channel.h"
#include "ns3/netmimo-gain-table.h"
#include "ns3/node-container.h"

namespace ns3::netmimo
{

/// The nodes of one network and the large-scale gains between them.
class RadioChannel : public Channel
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    /// The rows of gains are the users and its columns the sites, in the containers' order.
    RadioChannel(const NodeContainer& sites, const NodeContainer& users, GainTable gains);

    /// Add a device to those that GetDevice() lists.
    void Attach(Ptr<NetDevice> device);

    /// \return the sites, by index
    const NodeContainer& GetSites() const;
    /// \return the users, by index
    const NodeContainer& GetUsers() const;
    /// \return the gains \throws ConfigError if a node has moved since they were computed
    const GainTable& GetGains() const;

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t i) const override;

  private:
    void DoDispose() override;

    /// Note whether a node has left the position at which the gains were computed.
    void CheckStill(Vector position, Ptr<const MobilityModel> mobility);

    NodeContainer m_sites;                 //!< By index
    NodeContainer m_users;                 //!< By index
    GainTable m_gains;                     //!< Fixed for the run
    Ptr<Node> m_movedNode;                 //!< A node that made them stale, if any
    std::vector<Ptr<NetDevice>> m_devices; //!< The gateway's, then the users'
};

} // namespace ns3::netmimo

#endif // NETMIMO_RADIO_CHANNEL_H
