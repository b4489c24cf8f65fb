// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_GATEWAY_NET_DEVICE_H
#define NETMIMO_GATEWAY_NET_DEVICE_H

#include "ns3/netmimo-radio-net-device.h"

#include <map>

namespace ns3::netmimo
{

/// The network's end of the radio link: one interface that reaches every user through the sites.
class GatewayNetDevice : public RadioNetDevice
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    /// \param mac the network's MAC, whose life this device then governs
    explicit GatewayNetDevice(Ptr<CentralMac> mac);

    /**
     * Queue a packet for the user with this MAC address or, if the IP stack passes the broadcast
     * address for want of ARP, for the user that has the packet's IPv4 destination.
     * \return false if it was dropped
     */
    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

  private:
    void DoInitialize() override;
    void DoDispose() override;

    /// \return the PHY
    Ptr<TddPhy> GetPhy() const;

    /// \return the index of the user that has this MAC or IPv4 address, or CentralMac::NO_USER
    uint32_t FindUser(const Address& address);

    /// \return the MAC and IPv4 addresses that a user has now
    std::vector<Address> GetAddresses(uint32_t user) const;

    std::map<Address, uint32_t> m_userOfAddress; //!< A cache, checked on every use
};

} // namespace ns3::netmimo

#endif // NETMIMO_GATEWAY_NET_DEVICE_H
