// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_USER_NET_DEVICE_H
#define NETMIMO_USER_NET_DEVICE_H

#include "ns3/netmimo-radio-net-device.h"

namespace ns3::netmimo
{

/// A user's end of the radio link. It receives; what it is asked to send is dropped and counted.
class UserNetDevice : public RadioNetDevice
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    /// \param mac the network's MAC \param user the user's index in it
    UserNetDevice(Ptr<CentralMac> mac, uint32_t user);

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

  private:
    /// Take a packet from the MAC.
    void Receive(Ptr<Packet> packet, uint16_t protocol);

    uint32_t m_user; //!< Index in the MAC
};

} // namespace ns3::netmimo

#endif // NETMIMO_USER_NET_DEVICE_H
