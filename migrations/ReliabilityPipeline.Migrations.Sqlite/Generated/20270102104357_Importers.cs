using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ReliabilityPipeline.Migrations.Sqlite.Generated
{
    /// <inheritdoc />
    public partial class Importers : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "imported_by",
                table: "imports",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "importer_id",
                table: "imports",
                type: "TEXT",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "imported_by",
                table: "imports");

            migrationBuilder.DropColumn(
                name: "importer_id",
                table: "imports");
        }
    }
}
