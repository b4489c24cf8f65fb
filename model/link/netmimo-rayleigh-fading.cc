// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-fading-model.h"
#include "netmimo-gaussian-source.h"

namespace ns3::netmimo
{

/// Rayleigh fading, independent across antennas, links and blocks. Chosen by its TypeId.
class RayleighFading : public FadingModel
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::netmimo::RayleighFading")
                                .SetParent<FadingModel>()
                                .SetGroupName("NetMimo")
                                .AddConstructor<RayleighFading>();
        return tid;
    }

  private:
    void DoDraw(uint32_t /* site */,
                const std::vector<uint32_t>& /* users */,
                MatrixView channels) override
    {
        m_source.Draw(channels.data(), channels.size());
    }

    int64_t DoAssignStreams(int64_t stream) override
    {
        return m_source.AssignStreams(stream);
    }

    GaussianSource m_source; //!< The entries
};

NS_OBJECT_ENSURE_REGISTERED(RayleighFading);

} // namespace ns3::netmimo
