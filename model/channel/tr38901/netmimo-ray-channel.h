// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_RAY_CHANNEL_H
#define NETMIMO_RAY_CHANNEL_H

#include "../../numerics/netmimo-kernels.h"
#include "netmimo-panel-array.h"

namespace ns3::netmimo
{

/// A user's isotropic antennas, in a row at half a wavelength.
struct UserArray
{
    uint32_t polarisations{1}; //!< 1 is vertical, and 2 adds a horizontal one at each place
    uint32_t places{1};        //!< In the row
    double bearing{0};         //!< Of the row, in radians anticlockwise from the x axis
    double downtilt{0};        //!< Of the polarisations, towards the bearing

    /// \return the number of antennas, which are numbered place by place
    uint32_t CountAntennas() const
    {
        return polarisations * places;
    }
};

/**
 * Steps 10 and 11 of clause 7.5 of 3GPP TR 38.901: the channel between one array and one user, as a
 * function of the user's displacement and of frequency, without the path loss.
 *
 * A ray's phases at the ports are a product of one by row and one by column, so only those are
 * kept.
 */
class RayChannel
{
  public:
    /// \param key for the rays' phases \param instants the displacements that will be asked for in
    /// turn
    RayChannel(const Rays& rays,
               const PanelArray& site,
               const UserArray& user,
               uint64_t key,
               uint32_t instants = 2);

    /// Where and at which frequency the channel is wanted.
    struct Sample
    {
        Vector displacement;           //!< Of the user, in wavelengths
        double offsetHz{0};            //!< From the carrier
        float scattered{1};            //!< The factor of all rays but the line of sight
        std::complex<float> direct{1}; //!< The same for that one, with the phase of its distance
    };

    /// Add the channel to a matrix with a row for each port and a column for each user's antenna.
    void Add(const Sample& sample, MatrixView channel);

    /// \return the mean of h h^H over displacements, and over the user's antennas
    const Eigen::MatrixXcf& GetCovariance();

  private:
    /// Complex numbers by ray: the real parts in one column, and the imaginary ones in the other.
    using Split = Eigen::Array<float, Eigen::Dynamic, 2>;

    /// The taps at one displacement, and the latest responses that were made of them.
    struct Snapshot
    {
        Sample sample;      //!< Of the first response
        uint64_t used{0};   //!< When
        int64_t askedHz{0}; //!< The latest frequency
        int64_t firstHz{0}; //!< That of the first response
        int64_t stepHz{0}; //!< The least change of frequency so far, and that between the responses
        std::vector<float> responses; //!< Each a vector for Kernels::sumProducts()
        std::vector<float> taps;      //!< The same
    };

    /// \return the covariance of one of the user's antennas
    Eigen::MatrixXcf GetCovariance(uint32_t antenna) const;
    /// \return the taps, from memory if they are among the latest
    Snapshot& GetSnapshot(const Vector& displacement);
    /// \return the channel of a sample, as a vector for Kernels::sumProducts()
    const float* GetResponse(const Sample& sample);
    /// Write that of a sample of the snapshot, but at this frequency.
    void Respond(const Snapshot& snapshot,
                 const Sample& sample,
                 int64_t offsetHz,
                 float* response) const;

    /// \return the entries of a tap, padded for the kernel
    size_t GetWidth() const
    {
        return m_weights.size() * m_byRow.size() * m_paddedColumns;
    }

    std::vector<Rays::Tap> m_taps;     //!< As the rays have them
    bool m_hasDirect;                  //!< The same
    uint32_t m_polarisations;          //!< Of the site
    uint32_t m_userPolarisations;      //!< Of the user
    uint32_t m_columns;                //!< Of its ports, over all panels
    uint32_t m_paddedColumns;          //!< Up to a multiple of VECTOR_WIDTH
    std::vector<float> m_byColumn;     //!< For each ray, a vector for Kernels::sumProducts()
    std::vector<Split> m_byRow;        //!< By row of ports
    std::vector<Split> m_weights;      //!< By user's antenna, then by the site's polarisation
    Eigen::MatrixX3f m_arrivals;       //!< By ray: the direction from which it reaches the user
    std::vector<Snapshot> m_snapshots; //!< One for each instant
    Eigen::MatrixXcf m_covariance;     //!< Empty until it is needed
    uint64_t m_calls{0};               //!< Of GetSnapshot()
};

} // namespace ns3::netmimo

#endif // NETMIMO_RAY_CHANNEL_H
