using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ReliabilityPipeline.Migrations.Postgres.Generated
{
    /// <inheritdoc />
    public partial class AlertSpares : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.RenameColumn(
                name: "stake_acknowledged",
                table: "alerts",
                newName: "spares_acknowledged");

            migrationBuilder.AddColumn<double>(
                name: "spares",
                table: "alerts",
                type: "double precision",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "spares",
                table: "alerts");

            migrationBuilder.RenameColumn(
                name: "spares_acknowledged",
                table: "alerts",
                newName: "stake_acknowledged");
        }
    }
}
