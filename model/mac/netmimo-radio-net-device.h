// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_RADIO_NET_DEVICE_H
#define NETMIMO_RADIO_NET_DEVICE_H

#include "ns3/mac48-address.h"
#include "ns3/net-device.h"
#include "ns3/netmimo-central-mac.h"

namespace ns3::netmimo
{

/**
 * What the devices at the two ends of the radio link have in common.
 *
 * Like a cellular link it needs no ARP: the gateway finds a packet's user by its IP destination.
 */
class RadioNetDevice : public NetDevice
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    /// \return the MAC of the device's network
    Ptr<CentralMac> GetMac() const;

    void SetIfIndex(uint32_t index) override;
    uint32_t GetIfIndex() const override;
    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
    bool SetMtu(uint16_t mtu) override;
    uint16_t GetMtu() const override;
    bool IsLinkUp() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address multicastGroup) const override;
    Address GetMulticast(Ipv6Address multicastGroup) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& destination,
                  uint16_t protocol) override;
    bool SupportsSendFrom() const override;
    Ptr<Node> GetNode() const override;
    void SetNode(Ptr<Node> node) override;
    bool NeedsArp() const override;
    void SetReceiveCallback(ReceiveCallback callback) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override;

  protected:
    /// \param mac a MAC that has been attached to its PHY
    explicit RadioNetDevice(Ptr<CentralMac> mac);

    void DoDispose() override;

    /// Trace a packet that the upper layer has handed down.
    void NotifyTx(Ptr<const Packet> packet) const;

    /// Hand a received packet to the upper layer.
    void ForwardUp(Ptr<Packet> packet, uint16_t protocol, const Address& source);

  private:
    Ptr<CentralMac> m_mac;                   //!< Shared by the whole network
    Ptr<Node> m_node;                        //!< The owner
    uint32_t m_ifIndex{0};                   //!< Among the owner's devices
    Mac48Address m_address;                  //!< Its own
    uint16_t m_mtu{0};                       //!< Mtu
    ReceiveCallback m_receive;               //!< The upper layer
    PromiscReceiveCallback m_promiscReceive; //!< The upper layer

    TracedCallback<Ptr<const Packet>> m_txTrace; //!< MacTx
    TracedCallback<Ptr<const Packet>> m_rxTrace; //!< MacRx
};

} // namespace ns3::netmimo

#endif // NETMIMO_RADIO_NET_DEVICE_H
